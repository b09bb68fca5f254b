
// Reads a table as the grid that it shows.

const TABLES = '[role=table], [role=grid], [role=treegrid], table';
const CELLS = 'td, th, [role=cell], [role=gridcell], [role=columnheader], [role=rowheader]';
const ROWS = 'tr, [role=row]';

// In a row that marks no cells as such, each box is one.
function cellsOf(row) {
    const display = element => getComputedStyle(element).display;
    const marked = outermost(row, one => matches(one, `${CELLS}, ${TABLES}`) ||
        display(one) === 'table-cell').filter(one => !matches(one, TABLES));
    return (marked.length ? marked : outermost(row, one => display(one) !== 'contents'))
        .filter(isRendered);
}

const groupOf = row => closest(row, `thead, tbody, tfoot, [role=rowgroup], ${TABLES}`);

function spanOf(cell, property) {
    const span = dom(cell)[property] ?? parseInt(attribute(cell, `aria-${property.toLowerCase()}`));
    return span === 0 && property === 'rowSpan' ? Infinity : span > 0 ? span : 1;
}

// Each row with its cell in every column. A span ends with its group of rows.
function layOut(rows) {
    const lines = rows.map(row => ({row, group: groupOf(row), columns: []}));
    for (const [y, {row, group, columns}] of lines.entries()) {
        let x = 0;
        for (const cell of cellsOf(row)) {
            while (columns[x])
                x++;
            const width = Math.min(spanOf(cell, 'colSpan'), 1000);
            for (const line of lines.slice(y, y + spanOf(cell, 'rowSpan')))
                for (let i = x; line.group === group && i < x + width; i++)
                    line.columns[i] ??= cell;
        }
    }
    return lines;
}

function headerIndex(lines) {
    const last = lines.findLastIndex(({group}) => matches(group, 'thead'));
    const continuesFirst = ({columns}) => columns.some(cell => lines[0].columns.includes(cell)) &&
        columns.every(cell => matches(cell, 'th, [role=columnheader]'));
    return last >= 0 ? last : Math.max(0, lines.findLastIndex(continuesFirst));
}

function findTable(options) {
    const isTable = element => matches(element, TABLES);
    const found = findOne(hasLocator(options) ? options : {css: TABLES});
    const table = isTable(found) ? found :
        outermost(found, isTable).find(isVisible) ?? closest(found, TABLES);
    if (!table)
        throw new NotYet(`${describe(found)} is no table`);
    const rows = outermost(table, one => matches(one, `${ROWS}, tfoot, ${TABLES}`))
        .filter(one => matches(one, ROWS) && isRendered(one));
    const lines = layOut(rows).filter(({row}) => isVisible(row));
    const head = headerIndex(lines);
    const headers = [];
    for (const [i, cell] of (lines[head]?.columns ?? []).entries()) {
        const text = cell && textOf(cell);
        headers.push(!text || headers.includes(text) ? `${i}` : text);
    }
    const record = columns => Object.fromEntries(
        columns.slice(0, headers.length).flatMap((cell, i) => [[headers[i], textOf(cell)]]));
    const body = lines.slice(head + 1);
    return {headers, rows: body.map(one => ({...one, cells: record(one.columns)}))};
}

// The row, or else a cell that reaches into it from above, whichever has a match.
const partWith = (locator, {row, columns}) =>
    [row, ...columns].find(part => part && findAll(locator, part).length) ?? row;
