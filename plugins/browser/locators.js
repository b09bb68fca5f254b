
// Finds the elements that a locator means, and explains when that is not exactly one.

class Refusal extends Error {}
class NotYet extends Error {}

const KINDS = ['css', 'text', 'label', 'placeholder', 'role'];
const MOST_LISTED = 5;

const isTrue = text => /^(true|yes|on)$/i.test(text);
const kindOf = locator => KINDS.find(kind => locator[kind] != null);

function spell(locator) {
    const keys = [...KINDS, 'name', 'nth'].filter(key => locator[key] != null);
    return keys.map(key => `${key} ${key === 'nth' ? locator.nth : quote(locator[key])}`)
        .join(', ') + (locator.within ? ` within ${spell(locator.within)}` : '');
}

function check(locator) {
    if (KINDS.filter(kind => locator[kind] != null).length !== 1)
        throw new Refusal(`a locator has exactly one of: ${KINDS.join(', ')}`);
    if (!squeeze(locator[kindOf(locator)]))
        throw new Refusal(`'${kindOf(locator)}' is empty`);
    if (locator.name != null && locator.role == null)
        throw new Refusal(`'name' goes with 'role'`);
    if (locator.nth != null && !/^-?\d+$/.test(locator.nth))
        throw new Refusal(`'nth' is a whole number, not ${quote(locator.nth)}`);
    try {
        dom(document).documentElement?.matches(locator.css ?? '*');
    } catch {
        throw new Refusal(`${quote(locator.css)} is not a CSS selector`);
    }
}

function listed(lines) {
    const more = lines.length > MOST_LISTED ? [`and ${lines.length - MOST_LISTED} more`] : [];
    return ' ' + ([...lines.slice(0, MOST_LISTED), ...more].join(', ') || 'none');
}

function innermost(elements) {
    const outer = new Set(elements.flatMap(one => lineage(one).slice(1)));
    return elements.filter(one => !outer.has(one));
}

// The texts of an element that a locator is compared with, and the text that it wants.
function reading(locator) {
    switch (kindOf(locator)) {
    case 'text': return [element => isSlot(element) ? [] : [textOf(element)], locator.text];
    case 'label': return [labelsOf, locator.label];
    case 'placeholder':
        return [element => [squeeze(attribute(element, 'placeholder'))], locator.placeholder];
    default: return [element => [nameOf(element)], locator.name];
    }
}

// Whole matches if there are any, else those that contain the text in any letter case.
function byText(items, textsOf, text, exact) {
    const wanted = squeeze(text);
    const lower = wanted.toLowerCase();
    const entries = items.map(item => [item, textsOf(item)]);
    const having = test => entries.filter(([, texts]) => texts.some(test)).map(([item]) => item);
    const whole = having(one => one === wanted);
    return whole.length || exact || !wanted ? whole :
        having(one => one.toLowerCase().includes(lower));
}

function scopeOf(locator, root) {
    return locator.within ? findOne(locator.within, root) : root;
}

function findAll(locator, root, counts = isVisible) {
    check(locator);
    const [textsOf, wanted] = reading(locator);
    let found = descendants(scopeOf(locator, root)).filter(element =>
        (locator.css == null || matches(element, locator.css)) &&
        (locator.role == null || roleOf(element) === locator.role) && counts(element));
    if (wanted != null)
        found = byText(found, textsOf, wanted, isTrue(locator.exact));
    if (locator.text != null)
        found = innermost(found);
    return locator.nth == null ? found : [found.at(Number(locator.nth))].filter(Boolean);
}

// The share of letter pairs that two texts have in common.
function likeness(one, other) {
    const pairs = text => new Set([...` ${text.toLowerCase()}`].map(
        (letter, i, letters) => letter + (letters[i + 1] ?? ' ')));
    const [these, those] = [pairs(one), pairs(other)];
    return 2 * [...these].filter(pair => those.has(pair)).length / (these.size + those.size);
}

function nearCandidates(locator, root) {
    const unnumbered = findAll({...locator, nth: null}, root, () => true);
    if (unnumbered.length)
        return unnumbered;
    const [textsOf, text] = reading(locator);
    const handles = element => [dom(element).localName, '#' + (attribute(element, 'id') ?? ''),
        ...[...dom(element).classList].map(name => '.' + name)];
    const wanted = text ?? locator.css ?? locator.role;
    const textsFor = text != null ? textsOf : locator.css != null ? handles :
        element => [roleOf(element) ?? ''];
    const isPeer = element => locator.role != null ? roleOf(element) === locator.role :
        locator.css == null && locator.text == null && textsOf(element).some(Boolean);
    let pool = descendants(scopeOf(locator, root));
    if (locator.text != null)
        pool = pool.filter(one => !childrenOf(one).some(
            child => isElement(child) && !isSlot(child) && textOf(child) === textOf(one)));
    else if (locator.role != null)
        pool = pool.filter(roleOf);
    const score = element =>
        Math.max(0, ...textsFor(element).map(one => likeness(one.slice(0, 200), wanted)));
    return pool.map(element => [element, score(element)])
        .filter(([element, points]) => points >= 0.4 || isPeer(element))
        .sort((one, other) => other[1] - one[1]).map(([element]) => element);
}

function explain(locator, root, found) {
    const lines = elements => listed(elements.map((one, i) => i < MOST_LISTED && describe(one)));
    if (found.length)
        return `${found.length} elements match ${spell(locator)}; choose with nth, within or ` +
            `exact:${lines(found)}`;
    const near = nearCandidates(locator, root);
    return `nothing visible matches ${spell(locator)}${near.length ? '; near:' + lines(near) : ''}`;
}

function findOne(locator, root = document, counts = isVisible) {
    const found = findAll(locator, root, counts);
    if (found.length !== 1)
        throw new NotYet(explain(locator, root, found));
    return found[0];
}

// As findAll, where a `within` that is not there holds nothing.
function findAny(locator, counts) {
    const isAbsent = locator.within && !findAny(locator.within).length;
    return isAbsent ? [] : findAll(locator, document, counts);
}
