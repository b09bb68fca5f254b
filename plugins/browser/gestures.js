
// Dragging and scrolling, and whether they did anything.

const DROP_TARGET = Symbol.for('insdog.drop');

// An HTML5 drag has to end in a drop, or move its element. What a page makes of a mouse's drag is
// its own matter, so any change counts, and a canvas is trusted.
function watchDrag(source, target) {
    const seen = new Set();
    const listening = new AbortController();
    const listen = (type, listener) =>
        addEventListener(type, listener, {capture: true, signal: listening.signal});
    const observer = new MutationObserver(() => seen.add('change'));
    const place = () => [dom(source).parentNode, dom(source).previousElementSibling];
    const before = place();
    for (const type of ['dragstart', 'drop', 'input'])
        listen(type, () => seen.add(type));
    listen('pointerdown', () => {
        for (const root of [document, dom(source).getRootNode(), dom(source).shadowRoot])
            if (root)
                observer.observe(root,
                    {subtree: true, childList: true, attributes: true, characterData: true});
    });
    window[DROP_TARGET] = target;
    window[EFFECT] = () => {
        const hasMoved = place().some((node, i) => node !== before[i]);
        if (seen.has('dragstart') && !seen.has('drop') && !hasMoved)
            return `${describe(target)} did not accept the drop`;
        if (!seen.size && !matches(source, 'canvas'))
            return `nothing in the page changed as ${describe(source)} was dragged`;
        listening.abort();
        observer.disconnect();
        return null;
    };
}

function scrollToShow(element) {
    dom(element).scrollIntoView({block: 'center', inline: 'nearest', behavior: 'instant'});
    const box = dom(element).getBoundingClientRect();
    if (box.bottom <= 0 || box.right <= 0 || box.top >= innerHeight || box.left >= innerWidth)
        throw new NotYet(`${describe(element)} cannot be scrolled into view`);
}

// A script can also scroll what has `overflow: hidden`, but a person cannot.
function scrollContent(element, {to, by}) {
    const page = dom(document);
    const isPage = element === page.scrollingElement;
    const name = isPage ? 'the page' : describe(element);
    const overflow = (isPage ? [element, page.body ?? element] : [element])
        .map(one => getComputedStyle(one).overflowY).find(one => one !== 'visible');
    const box = dom(element);
    if (box.scrollHeight <= box.clientHeight || !(overflow ? /auto|scroll/.test(overflow) : isPage))
        throw new NotYet(`${name} has nothing that a person can scroll`);
    const before = box.scrollTop;
    const distance = by ?? (to === 'top' ? -box.scrollHeight : box.scrollHeight);
    box.scrollBy({top: Number(distance), behavior: 'instant'});
    if (by != null && box.scrollTop === before)
        throw new NotYet(`${name} scrolls no further`);
}
