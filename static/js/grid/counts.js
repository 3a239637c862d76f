// Exact sums. A value is [numerator, denominator] in BigInt; no float touches a count.

export const DASH = "–";
export const ZERO = [0n, 1n];

const WHOLE = /^(?:[0-9]+|[1-9][0-9]{0,2}(?:['’ \u00a0\u202f][0-9]{3})+)$/;
const MOST_DIGITS = 40;

/** The reading of a text that is beyond doubt. For any other, the server is asked. */
export function readPlain(text) {
  if (text === "") return { text, value: ZERO };
  if (text === "-" || text === DASH) return { text: DASH, value: ZERO };
  const digits = WHOLE.test(text) && text.replace(/[^0-9]/g, "");
  if (!digits || digits.length > MOST_DIGITS) return undefined;
  return { text: String(BigInt(digits)), value: [BigInt(digits), 1n] };
}

export function parseValue(text) {
  const [numerator, denominator = "1"] = text.split("/");
  return [BigInt(numerator), BigInt(denominator)];
}

/** The sum, or null if any value is unknown. */
export function sum(values) {
  let [a, b] = ZERO;
  for (const value of values) {
    if (!value) return null;
    const [c, d] = value;
    if (b === d) a += c;
    else [a, b] = reduced(a * d + c * b, b * d);
  }
  return reduced(a, b);
}

function reduced(numerator, denominator) {
  let [x, y] = [numerator, denominator];
  while (y) [x, y] = [y, x % y];
  return [numerator / x, denominator / x];
}

export function grouped(text, separator) {
  return text.replace(/^[0-9]+/, (digits) => digits.replace(/\B(?=(?:[0-9]{3})+$)/g, separator));
}

/** A decimal where one is exact, otherwise p/q. */
export function write([numerator, denominator]) {
  if (denominator === 1n) return String(numerator);
  for (let places = 1, scale = 10n; places <= MOST_DIGITS; places++, scale *= 10n) {
    if (scale % denominator) continue;
    const digits = String((numerator * scale) / denominator).padStart(places + 1, "0");
    return `${digits.slice(0, -places)}.${digits.slice(-places)}`;
  }
  return `${numerator}/${denominator}`;
}
