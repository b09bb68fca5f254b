// What a person, or a screen reader, makes of an element. This file, locators.js and tasks.js are
// together the body of one function, which WebDriver runs in the page.
'use strict';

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
    return squeeze(element.getAttribute('role')).split(' ')[0] ||
        ROLES.find(([, selector]) => element.matches(selector))?.[0];
}

function isVisible(element) {
    if (getComputedStyle(element).display === 'contents')
        return element.textContent !== '' && isVisible(element.parentElement ?? document.body);
    const box = element.getBoundingClientRect();
    return box.width > 0 && box.height > 0 && element.checkVisibility({checkVisibilityCSS: true});
}

const isEnabled = element => !element.closest(':is(button, input, select, textarea, option)' +
    ':disabled, [aria-disabled=true], [inert]');

// Never the content of a field, which may be a password.
function textOf(element) {
    if (element.matches(BUTTON_INPUTS))
        return squeeze(element.value || element.alt || element.type);
    if (element.matches('textarea, script, style, noscript, head, head *'))
        return '';
    return squeeze(element.innerText ?? element.textContent);
}

// A label's own words, without those of the field that it wraps.
function wordsOf(node) {
    if (node.nodeType === Node.TEXT_NODE)
        return node.data;
    if (node.nodeType !== Node.ELEMENT_NODE || node.matches('select, textarea, script, style'))
        return '';
    return [...node.childNodes].map(wordsOf).join('');
}

function labelsOf(element) {
    const named = squeeze(element.getAttribute('aria-labelledby')).split(' ')
        .map(id => element.getRootNode().getElementById(id)?.textContent ?? '').join(' ');
    return [named, element.getAttribute('aria-label'), ...[...element.labels ?? []].map(wordsOf)]
        .map(squeeze).filter(Boolean);
}

function nameOf(element) {
    const part = element.querySelector(':scope > :is(caption, legend)');
    const content = element.matches('select') ? '' : textOf(part ?? element);
    const icon = element.querySelector('img[alt], [aria-label]');
    return labelsOf(element)[0] || content || squeeze(
        element.getAttribute('alt') || icon?.getAttribute('alt') || icon?.ariaLabel ||
        element.getAttribute('title') || element.getAttribute('placeholder'));
}

function describe(element) {
    const id = element.getAttribute('id');
    const name = element.isContentEditable ? labelsOf(element)[0] : nameOf(element);
    const state = !isVisible(element) ? ' (hidden)' : !isEnabled(element) ? ' (disabled)' : '';
    return `<${element.localName}${id ? '#' + id : ''}>${name ? ' ' + quote(name) : ''}${state}`;
}
