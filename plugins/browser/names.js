
// What a person, or a screen reader, makes of an element.

const squeeze = text => (text ?? '').replace(/\s+/g, ' ').trim().normalize();
const shorten = text => [...text].length > 60 ? [...text].slice(0, 59).join('') + '…' : text;
const quote = text => JSON.stringify(shorten(text));

const BUTTON_INPUTS = 'input:is([type=button], [type=submit], [type=reset], [type=image])';

// The first selector that matches gives the role.
const ROLES = Object.entries({
    button: `button, summary, ${BUTTON_INPUTS}`,
    link: 'a[href], area[href]',
    checkbox: 'input[type=checkbox]',
    radio: 'input[type=radio]',
    slider: 'input[type=range]',
    spinbutton: 'input[type=number]',
    searchbox: 'input[type=search]',
    listbox: 'select[multiple], select[size]:not([size="1"])',
    combobox: 'select, input[list]',
    textbox: 'textarea, input:not([type=hidden], [type=file]), [contenteditable=""], ' +
        '[contenteditable=true]',
    heading: 'h1, h2, h3, h4, h5, h6',
    rowheader: 'th[scope=row]',
    columnheader: 'th', cell: 'td', row: 'tr', table: 'table',
    list: 'ul, ol, menu', listitem: 'li', option: 'option', img: 'img:not([alt=""])',
    dialog: 'dialog', form: 'form', group: 'fieldset, details', navigation: 'nav', main: 'main',
    banner: 'header', contentinfo: 'footer', complementary: 'aside', article: 'article',
    region: 'section', paragraph: 'p', progressbar: 'progress', status: 'output', separator: 'hr',
});

function roleOf(element) {
    return squeeze(attribute(element, 'role')).split(' ')[0] ||
        ROLES.find(([, selector]) => matches(element, selector))?.[0];
}

// A component's `disabled` says nothing of its content, as with a tooltip that is switched off.
const isEnabled = element =>
    !closest(element, ':disabled:not(fieldset), [aria-disabled=true], [inert]') &&
    !(dom(element).localName.includes('-') && matches(element, '[disabled]:not([disabled=false])'));

// CodeMirror 5 keeps its text apart from the hidden field that takes its keys.
function editorOf(field) {
    const editor = closest(field, '.CodeMirror')?.CodeMirror;
    return editor?.getInputField() === field ? editor : null;
}

// The field that a label or an editor stands for, or else the element itself.
const fieldOf = element =>
    dom(element).control ?? dom(element).CodeMirror?.getInputField() ?? element;

// Never the content of a field, which may be a password.
function textOf(element) {
    if (matches(element, BUTTON_INPUTS))
        return squeeze(element.value || element.alt || element.type);
    if (matches(element, 'textarea, script, style, noscript, head, head *'))
        return '';
    return squeeze(shownText(element));
}

// A label's own words, without those of the field that it wraps.
function wordsOf(node) {
    if (isText(node))
        return node.data;
    if (!isElement(node) || matches(node, 'select, textarea, script, style'))
        return '';
    return childrenOf(node).map(wordsOf).join('');
}

function labelsOf(element) {
    const named = squeeze(attribute(element, 'aria-labelledby')).split(' ')
        .map(id => dom(dom(element).getRootNode()).getElementById(id)).filter(Boolean).map(wordsOf);
    const labels = [...dom(element).labels ?? []].map(wordsOf);
    return [named.join(' '), attribute(element, 'aria-label'), ...labels]
        .map(squeeze).filter(Boolean);
}

function nameOf(element) {
    const part = dom(element).querySelector(':scope > :is(caption, legend)');
    const content = matches(element, 'select') ? '' : textOf(part ?? element);
    const icon = content ? null :
        outermost(element, one => matches(one, 'img[alt], [aria-label]'))[0];
    return labelsOf(element)[0] || content || squeeze(
        attribute(element, 'alt') ||
        icon && (attribute(icon, 'alt') || attribute(icon, 'aria-label')) ||
        attribute(element, 'title') || attribute(element, 'placeholder'));
}

function describe(element) {
    const id = attribute(element, 'id');
    const name = dom(element).isContentEditable ? labelsOf(element)[0] : nameOf(element);
    const state = !isVisible(element) ? ' (hidden)' : !isEnabled(element) ? ' (disabled)' : '';
    const tag = dom(element).localName;
    return `<${tag}${id ? '#' + id : ''}>${name ? ' ' + quote(name) : ''}${state}`;
}
