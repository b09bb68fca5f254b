// The page's tree as it is drawn: through open shadow roots and slots. The scripts of this folder
// are together the body of one function, which WebDriver runs in the page.
'use strict';

// The named fields of a form, and the named forms and images of a document, hide the DOM's own
// properties. Whatever may be a form or the document is therefore read through `dom`.
function dom(node) {
    if (!(node instanceof HTMLFormElement || node instanceof Document))
        return node;
    return new Proxy({}, {get(_, key) {
        const value = Reflect.get(Object.getPrototypeOf(node), key, node);
        return typeof value === 'function' ? value.bind(node) : value;
    }});
}

const matches = (element, selector) => dom(element).matches(selector);
const attribute = (element, name) => dom(element).getAttribute(name);
const isElement = node => dom(node).nodeType === Node.ELEMENT_NODE;
const isText = node => dom(node).nodeType === Node.TEXT_NODE;
const isSlot = node => node instanceof HTMLSlotElement;

function childrenOf(node) {
    const assigned = isSlot(node) ? node.assignedNodes() : [];
    return assigned.length ? assigned : [...dom(dom(node).shadowRoot ?? node).childNodes];
}

function parentOf(node) {
    const parent = dom(node).assignedSlot ?? dom(node).parentNode;
    return parent instanceof ShadowRoot ? parent.host : parent instanceof Document ? null : parent;
}

// The element and those around it, from the inside out.
function lineage(element) {
    const all = [];
    for (let one = element; one; one = parentOf(one))
        all.push(one);
    return all;
}

const closest = (element, selector) => lineage(element).find(one => matches(one, selector));

function ownDescendants(root) {
    const inner = dom(root).shadowRoot ? ownDescendants(root.shadowRoot) : [];
    return inner.concat([...dom(root).querySelectorAll('*')].flatMap(element =>
        dom(element).shadowRoot ? [element, ...ownDescendants(element.shadowRoot)] : element));
}

// In document order, those in open shadow trees included; then those slotted in from outside.
function descendants(root) {
    const slotted = [root, ...dom(root).querySelectorAll('slot')].filter(isSlot)
        .flatMap(slot => slot.assignedElements()).flatMap(one => [one, ...descendants(one)]);
    return ownDescendants(root).concat(slotted);
}

// The outermost elements below `root` that pass the test, in the order in which they are drawn.
const outermost = (root, test) => childrenOf(root).filter(isElement).flatMap(
    child => test(child) ? [child] : outermost(child, test));

// Whether it takes part in the layout, if only through its content.
function isRendered(element) {
    if (getComputedStyle(element).display !== 'contents')
        return dom(element).checkVisibility();
    return !parentOf(element) || isRendered(parentOf(element));
}

const hasArea = box => box.width > 0 && box.height > 0;

function textHasArea(node) {
    const range = new Range();
    range.selectNode(node);
    return /\S/.test(node.data) && hasArea(range.getBoundingClientRect());
}

// `escapes` is null, or below an empty box that clips, the positions that get out of that box.
function drawsSomething(element, escapes) {
    if (!isRendered(element))
        return false;
    const style = getComputedStyle(element);
    const box = dom(element).getBoundingClientRect();
    if (escapes?.includes(style.position))
        escapes = null;
    const isShown = !escapes && style.visibility === 'visible';
    if (isShown && hasArea(box))
        return true;
    const clips = !/^(contents|inline)$/.test(style.display) &&
        (!box.width && style.overflowX !== 'visible' ||
         !box.height && style.overflowY !== 'visible');
    if (clips || escapes)
        escapes = style.position === 'static' ? escapes ?? ['fixed', 'absolute'] : ['fixed'];
    return childrenOf(element).some(child => isElement(child) ? drawsSomething(child, escapes) :
        isShown && !clips && isText(child) && textHasArea(child));
}

const isDrawn = element => drawsSomething(element, null);

const isToggle = element => matches(element, 'input:is([type=checkbox], [type=radio])');
const drawnLabels = element => isToggle(element) ? [...element.labels].filter(isDrawn) : [];

// A checkbox or radio button that is shrunk to nothing is seen as its label.
const isVisible = element => isDrawn(element) ||
    drawnLabels(element).length > 0 && element.checkVisibility({checkVisibilityCSS: true});

const isComposed = element => [element, ...dom(element).querySelectorAll('*')].some(
    one => dom(one).shadowRoot || isSlot(one));

const TRANSFORMS = {
    uppercase: text => text.toUpperCase(),
    lowercase: text => text.toLowerCase(),
    capitalize: text => text.replace(/(?<!\S)\p{L}/gu, letter => letter.toUpperCase()),
};

// As innerText, which itself stops at shadow roots and slots.
function shownText(element) {
    if (!isComposed(element))
        return dom(element).innerText ?? dom(element).textContent;
    const style = getComputedStyle(element);
    const isHidden = !isRendered(element); // innerText then gives all of the text.
    return childrenOf(element).map(child => {
        if (isText(child))
            return !isHidden && style.visibility !== 'visible' ? '' :
                TRANSFORMS[style.textTransform]?.(child.data) ?? child.data;
        if (!isElement(child) || matches(child, 'textarea, script, style, noscript') ||
            !isHidden && !isRendered(child))
            return '';
        const isInline = /^(inline|contents|ruby)/.test(getComputedStyle(child).display);
        return isInline && !matches(child, 'br') ? shownText(child) : ` ${shownText(child)} `;
    }).join('');
}
