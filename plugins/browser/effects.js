// Whether a field has taken what `fill` or `select` gave it.

const EFFECT = Symbol.for('insdog.effect');

const withoutLayout = text => text.normalize('NFKC').toUpperCase().replace(/[\s\p{P}\p{Cf}]/gu, '');

// A number may gain or lose zeros, and gain separators and a unit or currency.
function showsNumber(shown, number) {
    const bare = shown.replace(/^\p{L}{1,3}\s|\s\p{L}{1,3}$|[\s\p{Sc}%']/gu, '');
    const readings = [bare.replaceAll(',', ''), bare.replaceAll('.', '').replace(',', '.')];
    const trimmed = text => text.replace(/^(-?)0+(?=\d)/, '$1').replace(/\.0*$|(\.\d*?)0+$/, '$1');
    // Dots group digits only by threes.
    return readings.slice(0, /\.(?!\d{3}(\D|$))/.test(bare) ? 1 : 2).map(trimmed)
        .includes(trimmed(number));
}

// Whether the two differ in nothing but their format.
function showsText(shown, given) {
    const isNumber = /^-?\d+(\.\d+)?$/.test(given);
    if (squeeze(shown) === squeeze(given) || isNumber && showsNumber(shown, given))
        return true;
    const [lostSignOrPoint, wasCut] = [isNumber && /\D/.test(given), given.startsWith(shown)];
    const withoutCountryCode = shown.replace(/^\+\d{1,3}\b/, '');
    return !lostSignOrPoint && !wasCut &&
        [shown, withoutCountryCode].map(withoutLayout).includes(withoutLayout(given));
}

// Leaves a check in the page, which page.c calls once the input is sent. The check follows the
// field itself, since the input may change what the locator finds. A field that the page removes
// has had its effect, unless another takes its place. The message never quotes the value.
function expectEffect(field, locator, holds, complaint) {
    const successor = () => {
        const found = locator.nth == null && !locator.within ? findAny(locator) : [];
        return found.length === 1 ? fieldOf(found[0]) : null;
    };
    window[EFFECT] = () => {
        const now = dom(field).isConnected ? field : successor();
        return !now || holds(now) ? null : `${describe(now)} ${complaint}`;
    };
}
