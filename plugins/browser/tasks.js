
// What the actions need of the page. The arguments are a task's name, its options as JSON, and
// whether it is meant for a frame.

const hasLocator = options => [...KINDS, 'name', 'nth', 'within'].some(key => key in options);

function scalarValue(options) {
    if (typeof options.value === 'object' && options.value)
        throw new Refusal(`'value' is text, not a list or a mapping`);
    return options.value ?? '';
}

function announceChange(field) {
    for (const type of ['input', 'change'])
        field.dispatchEvent(new Event(type, {bubbles: true}));
    return {};
}

// Fields such as dates take keys in the order of the locale, so their value is set whole.
function setValue(field, value) {
    // Chromium logs a value that a field refuses, except in a document without a window.
    const probe = dom(document).implementation.createHTMLDocument().importNode(field);
    probe.value = value;
    if (probe.value.toLowerCase() !== value.toLowerCase())
        throw new Refusal(`${describe(field)}, of type ${field.type}, does not take that value`);
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(field, value);
    return announceChange(field);
}

const contentOf = field => editorOf(field)?.getValue() ??
    (matches(field, 'input, textarea') ? field.value : dom(field).innerText);

function selectContent(field) {
    if (dom(field).isContentEditable)
        getSelection().selectAllChildren(field);
    else
        field.select();
}

function replaceText(element, value) {
    element.focus();
    const active = dom(dom(element).getRootNode()).activeElement;
    if (active !== element && !dom(element).isContentEditable)
        throw new NotYet(`${describe(element)} cannot take the focus`);
    const editor = editorOf(element);
    if (editor) {
        editor.execCommand('selectAll');
        editor.replaceSelection('');
    } else {
        selectContent(element);
    }
    // The driver would take control and private-use characters for keys, and cannot type emoji.
    if (/[\0-\x1f\x7f\ud800-\uf8ff]/.test(value)) {
        dom(document).execCommand('insertText', false, value);
        return {};
    }
    dom(document).execCommand('delete');
    if (!value)
        return {};
    // A page may refill an empty field, as late as in a microtask. The keys then go over that text.
    queueMicrotask(() => contentOf(element).trim() && selectContent(element));
    return {element, keys: value};
}

function chooseFiles(field, value) {
    const files = Array.isArray(value) ? value : [scalarValue({value})];
    if (files.some(file => typeof file !== 'string'))
        throw new Refusal(`'value' is a path, or a list of paths`);
    if (files.length > 1 && !field.multiple)
        throw new Refusal(`${describe(field)} takes one file, not ${files.length}`);
    delete window[EFFECT]; // Pages may empty the field as soon as they have its files.
    if (!files.length)
        return setValue(field, '');
    field.value = ''; // The driver adds to the files that a field has.
    return {element: field, files};
}

// True or false for a checkbox, a radio button or a switch, be it native or made with ARIA.
function checkedOf(element) {
    const field = dom(element).control ?? element;
    const isImitation = !isToggle(field) && /checkbox|radio|switch/.test(roleOf(field));
    return isImitation ? attribute(field, 'aria-checked') === 'true' : dom(field).checked;
}

function setChecked(element, value) {
    const isRadio = dom(element).type === 'radio' || /radio/.test(roleOf(element));
    if (value !== 'true' && (value !== 'false' || isRadio))
        throw new Refusal('a checkbox takes true or false, and a radio button true');
    return checkedOf(element) === isTrue(value) ? {} : clickOn(element);
}

function findOption(list, value) {
    const all = [...list.options];
    const option = all.find(one => squeeze(one.label) === squeeze(value)) ??
        all.find(one => one.value === value);
    if (!option || !isEnabled(option))
        throw new NotYet(`${describe(list)} has no enabled option ${quote(value)}; it has:` +
            listed(all.filter(isEnabled).map(one => quote(one.label))));
    return option;
}

function selectExactly(list, options) {
    if (!list.multiple)
        throw new Refusal(`${describe(list)} takes one option, not ${options.value.length}`);
    const wanted = new Set(options.value.map(value => findOption(list, scalarValue({value}))));
    const valuesOf = some => JSON.stringify([...some ?? []].map(one => one.value).sort());
    const values = valuesOf(wanted);
    expectEffect(list, options, one => valuesOf(one.selectedOptions) === values,
        `did not keep just the options ${JSON.stringify(options.value)}`);
    if (valuesOf(list.selectedOptions) === values)
        return {};
    list.focus();
    for (const option of list.options)
        option.selected = wanted.has(option);
    return announceChange(list);
}

const thisPage = () => ({born: `${performance.timeOrigin}`, url: location.href});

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

    inside: () => ({}),

    compare_page: ({born, url}) =>
        born !== thisPage().born && url !== thisPage().url ? {other: true} : {},

    target: options => clickOn(findOperable(options)),

    hover: options => ({element: uncovered(pointerTarget(findOne(options)))}),

    reach: options => ({element: uncovered(pointerTarget(findOperable(options)))}),

    drag(options) {
        const [source, target] = [findEnabled(options), findEnabled(options.to)].map(surfaceOf);
        if (source === target)
            throw new Refusal(`${describe(source)} cannot be dragged onto itself`);
        [target, source].forEach(uncovered);
        getSelection().removeAllRanges(); // Chromium would drag the selected text instead.
        watchDrag(source, target);
        return {element: source};
    },

    drop() {
        const element = window[DROP_TARGET];
        if (!element || !dom(element).isConnected)
            throw new Refusal('the target left the page as the drag began');
        dom(element).scrollIntoViewIfNeeded();
        return {element};
    },

    scroll(options) {
        const {to, by} = options;
        if (to != null && (by != null || !['top', 'bottom'].includes(to)))
            throw new Refusal(`'to' is top or bottom, and does not go with 'by'`);
        if (by != null && !/^-?[1-9]\d*$/.test(by))
            throw new Refusal(`'by' is a whole number of pixels other than 0`);
        if (!hasLocator(options) && (to ?? by) == null)
            throw new Refusal(`it needs a locator, 'to' or 'by'`);
        const element = hasLocator(options) ? findOne(options) : dom(document).scrollingElement;
        const modal = hasLocator(options) && modalBefore(element);
        if (modal)
            throw new NotYet(`${describe(element)} is behind the modal ${describe(modal)}`);
        if ((to ?? by) == null)
            scrollToShow(surfaceOf(element));
        else
            scrollContent(element, options);
        return {};
    },

    focus(options) {
        if (!hasLocator(options))
            return {};
        const element = findEnabled(options);
        dom(element).focus();
        const active = dom(dom(element).getRootNode()).activeElement;
        if (!active || !dom(active).contains(element))
            throw new NotYet(`${describe(element)} cannot take the focus`);
        return {};
    },

    fill(options) {
        const element =
            fieldOf(findOperable(options, one => isVisible(one) || dom(one).type === 'file'));
        if (matches(element, 'input[type=file]'))
            return chooseFiles(element, options.value);
        const value = scalarValue(options);
        if (isToggle(element) || /checkbox|radio|switch/.test(roleOf(element))) {
            expectEffect(element, options, one => checkedOf(one) === isTrue(value),
                isTrue(value) ? 'stays off' : 'stays on');
            return setChecked(element, value);
        }
        if (!matches(element, 'input, textarea') && !dom(element).isContentEditable ||
            matches(element, BUTTON_INPUTS))
            throw new Refusal(`${describe(element)} is no field to type in`);
        if (element.readOnly || editorOf(element)?.isReadOnly())
            throw new NotYet(`${describe(element)} is read-only`);
        expectEffect(element, options, one => showsText(contentOf(one), value),
            'holds something other than the value that it was given');
        const isPicked = /^(date|datetime-local|month|week|time|color|range)$/.test(element.type);
        return isPicked ? setValue(element, value) : replaceText(element, value);
    },

    select(options) {
        const list = findEnabled(options);
        if (!matches(list, 'select'))
            throw new Refusal(`${describe(list)} is no <select>`);
        if (Array.isArray(options.value) && (list.multiple || options.value.length !== 1))
            return selectExactly(list, options);
        const value = scalarValue({value: [options.value].flat()[0]});
        const element = findOption(list, value);
        const wanted = element.value;
        expectEffect(list, options,
            one => [...one.selectedOptions ?? []].some(option => option.value === wanted),
            `did not keep the option ${quote(value)}`);
        return element.selected ? {} : {element};
    },

    read(options) {
        if (options.attribute != null && !hasLocator(options))
            throw new Refusal(`'attribute' needs a locator`);
        if (!hasLocator(options))
            return {};
        const found = findAny(options);
        const texts = found.map(textOf);
        if (found.length !== 1)
            return {count: found.length, texts, doubt: explainAny(options, found)};
        const [value, checked] = [dom(found[0]).value, checkedOf(found[0])];
        const named = options.attribute && {attribute: attribute(found[0], options.attribute)};
        return {count: 1, text: texts[0], texts, value, checked, ...named};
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
        const target = findEnabled(options.click, partWith(options.click, kept[0]));
        return {...answer, element: pointerTarget(target)};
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
        const isFrame = element => matches(element, 'iframe, frame') && isVisible(element);
        if (options.text == null)
            return {element: findOne(options, document, isFrame), page: thisPage()};
        const frames = descendants(scopeOf(options, document)).filter(isFrame);
        const found = byText(frames, one => [nameOf(one), one.name, one.id], options.text,
            isTrue(options.exact));
        const element = found.at(Number(options.nth ?? 0));
        if (!element || (found.length > 1 && options.nth == null))
            throw new NotYet(`${found.length} frames have the title, name or id ` +
                `${quote(options.text)}; there are:${listed(frames.map(describe))}`);
        return {element, page: thisPage()};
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
            (squeeze(dom(document).querySelector('.error-code')?.textContent) ||
             'an error is shown'));
    const [task, options] = [arguments[0], parseAsTyped(arguments[1]) ?? {}];
    const readsContent = hasLocator(options) || ['inside', 'focus', 'table', 'scroll'].includes(task);
    if (arguments[2] && readsContent && window === window.top)
        return {frameIsLost: true};
    return fitForDriver(tasks[task](options));
} catch (error) {
    if (error instanceof Refusal)
        return {refusal: error.message};
    if (error instanceof NotYet)
        return {notYet: error.message};
    throw error;
}
