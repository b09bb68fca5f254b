
// Whether a person can reach an element, and where the mouse has to go for it.

function middleOf(element) {
    const box = [...dom(element).getClientRects()].find(hasArea);
    const middle = (from, to, most) => Math.floor((Math.max(from, 0) + Math.min(to, most)) / 2);
    return box &&
        {x: middle(box.left, box.right, innerWidth), y: middle(box.top, box.bottom, innerHeight)};
}

// What lies on top at the element's middle, once that is scrolled into view.
function topmostAt(element) {
    dom(element).scrollIntoViewIfNeeded();
    const point = middleOf(element);
    return point ? dom(dom(element).getRootNode()).elementFromPoint(point.x, point.y) : null;
}

const hasSlot = element => dom(element).querySelector('slot') != null;

// Over text that is slotted into the element, the page names that text's host.
const leadsTo = (top, element) => lineage(top).includes(element) ||
    top != null && hasSlot(element) && top === dom(dom(element).getRootNode()).host;

// An element with no box of its own is reached through the first part of it that has one.
function surfaceOf(element) {
    const hasBox = one => hasArea(dom(one).getBoundingClientRect()) &&
        dom(one).checkVisibility({checkVisibilityCSS: true});
    if (hasBox(element))
        return element;
    return outermost(element, hasBox)[0] ?? lineage(element).find(hasBox) ?? element;
}

// A checkbox or radio button that is hidden, or lies under its styling, is reached by its label.
function pointerTarget(element) {
    const labels = drawnLabels(element);
    return surfaceOf(labels.length && topmostAt(element) !== element ? labels[0] : element);
}

// What is left for the driver to click. In the middle of a label may be a link, which would take
// the click, so the page then activates the field itself.
function clickOn(element) {
    const target = pointerTarget(element);
    const above = isToggle(element) && target !== element ? lineage(topmostAt(target)) : [];
    const inner = above.slice(0, Math.max(0, above.indexOf(target)));
    if (!inner.some(one => matches(one, 'a[href], button')))
        return {element: target};
    element.click();
    return {done: true};
}

const MODAL = 'dialog:modal, [aria-modal=true]';

// What lies above a modal dialog is not behind it, such as its menus or a second dialog.
function modalBefore(element) {
    const modal = descendants(document).findLast(
        one => matches(one, MODAL) && isVisible(one) && !lineage(element).includes(one));
    if (!modal)
        return null;
    const target = pointerTarget(element);
    const [top, own] = [topmostAt(target), closest(element, MODAL)];
    return leadsTo(top, target) || own && closest(top, MODAL) === own ? null : modal;
}

// The part of a component that a click in its middle would meet.
function partAtMiddle(element) {
    const point = dom(element).shadowRoot && topmostAt(element) === element && middleOf(element);
    const part = point && element.shadowRoot.elementFromPoint(point.x, point.y);
    return part && part !== element ? partAtMiddle(part) : element;
}

function findEnabled(locator, root, counts) {
    const element = findOne(locator, root, counts);
    const disabled = [element, fieldOf(element), partAtMiddle(element)].find(
        one => !isEnabled(one));
    if (disabled)
        throw new NotYet(`${spell(locator)} matches only ${describe(disabled)}`);
    const modal = modalBefore(element);
    if (modal)
        throw new NotYet(`${describe(element)} is behind the modal ${describe(modal)}`);
    return element;
}

// Pages also hide a checkbox altogether and style its label. A visible match comes first.
function findOperable(locator, counts = isVisible) {
    const isStyled = element => drawnLabels(element).length > 0;
    const isOnlyStyled = !findAll(locator, document, counts).length &&
        findAll(locator, document, isStyled).length;
    return findEnabled(locator, document, isOnlyStyled ? isStyled : counts);
}

function uncovered(element) {
    const top = topmostAt(element);
    if (!leadsTo(top, element))
        throw new NotYet(`${describe(element)} is ` +
            (top ? `covered by ${describe(top)}` : 'out of reach of the mouse'));
    return element;
}

// The driver's own scripts fail, or never end, on an element below a form or document whose
// properties are hidden by named fields.
function confusesDriver(element) {
    const hides = (node, type) => Object.getOwnPropertyNames(node).some(
        name => name === 'host' || name in type.prototype && !/^(id|role|location)$/.test(name));
    return hides(document, Document) ||
        lineage(element).some(one => one instanceof HTMLFormElement && hides(one, Element));
}

// Gives such an element's place instead, or the keys for where the focus is; a place is of no use
// in a frame. The driver's click also takes slotted content for a cover, so the mouse is used.
function fitForDriver({element, ...answer}) {
    if (!element)
        return answer;
    if (answer.files || answer.page)
        return {...answer, element};
    if (window !== window.top || !confusesDriver(element))
        return hasSlot(element) && !answer.keys ?
            {...answer, element: uncovered(element), byMouse: true} : {...answer, element};
    if (answer.keys)
        return answer;
    if (!matches(element, 'option'))
        return {...answer, point: middleOf(uncovered(element)), byMouse: true};
    element.selected = true;
    return announceChange(element.closest('select'));
}
