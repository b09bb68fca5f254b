
// What the actions need of the page. The arguments are a task's name and its options as JSON.

const hasLocator = options => [...KINDS, 'name', 'nth', 'within'].some(key => key in options);

function scalarValue(options) {
    if (typeof options.value === 'object' && options.value)
        throw new Refusal(`'value' is text, not a list or a mapping`);
    return options.value ?? '';
}

// Fields such as dates take keys in the order of the locale, so their value is set whole.
function setValue(field, value) {
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(field, value);
    if (field.value.toLowerCase() !== value.toLowerCase())
        throw new Refusal(`${describe(field)}, of type ${field.type}, does not take that value`);
    for (const type of ['input', 'change'])
        field.dispatchEvent(new Event(type, {bubbles: true}));
    return {};
}

function replaceText(element, value) {
    element.focus();
    if (element.getRootNode().activeElement !== element && !element.isContentEditable)
        throw new NotYet(`${describe(element)} cannot take the focus`);
    if (element.isContentEditable)
        getSelection().selectAllChildren(element);
    else
        element.select();
    // The driver would take control and private-use characters for keys, and cannot type emoji.
    if (/[\0-\x1f\x7f\ud800-\uf8ff]/.test(value)) {
        document.execCommand('insertText', false, value);
        return {};
    }
    document.execCommand('delete');
    return value ? {element, keys: value} : {};
}

function findTable(options) {
    const tables = '[role=table], [role=grid], [role=treegrid], table';
    const found = findOne(hasLocator(options) ? options : {css: tables});
    const table = found.matches(tables) ? found :
        found.querySelector(tables) ?? found.closest(tables);
    if (!table)
        throw new NotYet(`${describe(found)} is no table`);
    const rows = [...table.querySelectorAll('tr, [role=row]')].filter(
        row => row.closest(tables) === table && isVisible(row) && !row.closest('tfoot'));
    const cellsOf = row => [...row.children].flatMap(cell => Array(cell.colSpan ?? 1).fill(cell));
    const head = Math.max(0, rows.findLastIndex(row => row.parentElement === table.tHead));
    const headers = [];
    for (const [i, cell] of (rows.length ? cellsOf(rows[head]) : []).entries())
        headers.push(!textOf(cell) || headers.includes(textOf(cell)) ? `${i}` : textOf(cell));
    const record = row => Object.fromEntries(cellsOf(row).slice(0, headers.length).map(
        (cell, i) => [headers[i], textOf(cell)]));
    return {headers, rows: rows.slice(head + 1).map(row => ({row, cells: record(row)}))};
}

const STATES = {
    visible: locator => findAny(locator).length > 0,
    hidden: locator => findAny(locator).length === 0,
    attached: locator => findAny(locator, () => true).length > 0,
    detached: locator => findAny(locator, () => true).length === 0,
    enabled: locator => isEnabled(findOne(locator)),
    disabled: locator => !isEnabled(findOne(locator)),
};

function explainAny(locator, found) {
    try {
        return explain(locator, document, found);
    } catch (error) {
        return error.message;
    }
}

const tasks = {
    nothing: () => ({}),

    target: options => ({element: findEnabled(options)}),

    focus(options) {
        if (!hasLocator(options))
            return {};
        const element = findEnabled(options);
        element.focus();
        if (!element.getRootNode().activeElement?.contains(element))
            throw new NotYet(`${describe(element)} cannot take the focus`);
        return {};
    },

    fill(options) {
        const value = scalarValue(options);
        const found = findEnabled(options, document, one => isVisible(one) || one.type === 'file');
        const element = found.control ?? found;
        if (!element.matches('input, textarea') && !element.isContentEditable ||
            element.matches(BUTTON_INPUTS))
            throw new Refusal(`${describe(element)} is no field to type in`);
        if (element.readOnly)
            throw new NotYet(`${describe(element)} is read-only`);
        if (element.type === 'file')
            return {element, file: value};
        if (/^(checkbox|radio)$/.test(element.type)) {
            if (value !== 'true' && (value !== 'false' || element.type === 'radio'))
                throw new Refusal('a checkbox takes true or false, and a radio button true');
            return element.checked === isTrue(value) ? {} : {element};
        }
        const isPicked = /^(date|datetime-local|month|week|time|color|range)$/.test(element.type);
        return isPicked ? setValue(element, value) : replaceText(element, value);
    },

    select(options) {
        const value = scalarValue(options);
        const list = findEnabled(options);
        if (!list.matches('select'))
            throw new Refusal(`${describe(list)} is no <select>`);
        const all = [...list.options];
        const element = all.find(one => squeeze(one.label) === squeeze(value)) ??
            all.find(one => one.value === value);
        if (!element || !isEnabled(element))
            throw new NotYet(`${describe(list)} has no enabled option ${quote(value)}; it has:` +
                listed(all.filter(isEnabled).map(one => quote(one.label))));
        return element.selected ? {} : {element};
    },

    read(options) {
        if (!hasLocator(options))
            return {};
        const found = findAny(options);
        const texts = found.map(textOf);
        if (found.length !== 1)
            return {count: found.length, texts, doubt: explainAny(options, found)};
        const [{value, checked}] = found;
        return {count: 1, text: texts[0], texts, value, checked};
    },

    table(options) {
        if (typeof (options.where ?? {}) !== 'object' || Array.isArray(options.where))
            throw new Refusal(`'where' is a mapping of headers to texts`);
        const {headers, rows} = findTable(options);
        const where = Object.entries(options.where ?? {});
        const unknown = where.find(([header]) => !headers.includes(header));
        if (unknown)
            throw new NotYet(`the table has no column ${quote(unknown[0])}; it has ` +
                headers.map(quote).join(', '));
        const kept = rows.filter(({cells}) => where.every(
            ([header, text]) => cells[header] === squeeze(`${text ?? ''}`)));
        const shown = some => listed(some.map(({cells}) => JSON.stringify(cells)));
        const doubt = kept.length ? null : !rows.length ? 'the table has no rows' :
            `no row has ${JSON.stringify(options.where)}; there are:${shown(rows)}`;
        const answer = {count: kept.length, rows: JSON.stringify(kept.map(one => one.cells))};
        if (!options.click)
            return {...answer, doubt};
        if (kept.length !== 1)
            throw new NotYet(doubt ?? `${kept.length} rows match, not one:${shown(kept)}`);
        return {...answer, element: findEnabled(options.click, kept[0].row)};
    },

    wait(options) {
        const state = options.state ?? 'visible';
        if (!Object.hasOwn(STATES, state))
            throw new Refusal(`'state' is one of: ${Object.keys(STATES).join(', ')}`);
        if ((options.url != null && !hasLocator(options)) || STATES[state](options))
            return {};
        const found = findAny(options, state === 'detached' ? () => true : isVisible);
        throw new NotYet(!found.length ? explainAny(options, found) :
            `${spell(options)} is not ${state}:${listed(found.map(describe))}`);
    },

    frame(options) {
        const isFrame = element => element.matches('iframe, frame') && isVisible(element);
        if (options.text == null)
            return {element: findOne(options, document, isFrame)};
        const frames = descendants(scopeOf(options, document)).filter(isFrame);
        const found = byText(frames, one => [nameOf(one), one.name, one.id], options.text,
            isTrue(options.exact));
        const element = found.at(Number(options.nth ?? 0));
        if (!element || (found.length > 1 && options.nth == null))
            throw new NotYet(`${found.length} frames have the title, name or id ` +
                `${quote(options.text)}; there are:${listed(frames.map(describe))}`);
        return {element};
    },

    storage() {
        const count = window.origin === 'null' ? 0 : localStorage.length;
        const items = Array.from({length: count}, (_, i) => localStorage.key(i))
            .map(key => [key, localStorage.getItem(key)]);
        return {origins: count ? {[window.origin]: Object.fromEntries(items)} : {}};
    },

    store({origin, items}) {
        if (window.origin !== origin)
            throw new Refusal(`it leads to ${window.origin}`);
        for (const [key, value] of Object.entries(items))
            localStorage.setItem(key, value);
        return {};
    },
};

// Numbers and booleans become text as they were typed, so that 1.10 stays 1.10.
const parseAsTyped = json => JSON.parse(json.replace(
    /"(?:[^"\\]|\\.)*"|(true|false|-?\d[\d.eE+-]*)/g, (all, bare) => bare ? `"${bare}"` : all));

try {
    if (location.protocol === 'chrome-error:')
        throw new Refusal('the page did not load: ' +
            (squeeze(document.querySelector('.error-code')?.textContent) || 'an error is shown'));
    return tasks[arguments[0]](parseAsTyped(arguments[1]) ?? {});
} catch (error) {
    if (error instanceof Refusal)
        return {refusal: error.message};
    if (error instanceof NotYet)
        return {notYet: error.message};
    throw error;
}
