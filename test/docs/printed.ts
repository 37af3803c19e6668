const NUMBER = /^-?\d+(?:\.(\d+))?(?:e([-+]?\d+))?(…?)$/;

/** Numbers and words. Brackets, quotes and commas are layout. */
function tokensOf(text: string): string[] {
  const tokens = text.match(/-?\d+(?:\.\d+)?(?:e[-+]?\d+)?…?|-?\p{L}[\p{L}\d_-]*/gu) ?? [];
  return tokens.filter((token) => token !== "about" && token !== "and");
}

function tokenAgrees(printed: string, expected: string, roughly: boolean): boolean {
  const match = NUMBER.exec(expected);
  if (!match) return printed === expected;
  const [, decimals = "", exponent, cutShort] = match;
  const value = Number.parseFloat(expected);
  const error = Math.abs(Number(printed) - value);
  const lastDigit = 10 ** (Number(exponent ?? 0) - decimals.length);
  if (cutShort) return error < lastDigit;
  if (decimals || exponent) return error <= lastDigit / 2;
  return error <= (roughly ? 0.05 * Math.abs(value) + 1e-9 : 1e-6 * Math.abs(value));
}

/**
 * Whether a comment says what was printed. Words must be equal, and decimals right to the digits shown. A whole
 * number must be right to 1e-6 of itself, so 0 is exact, or to 5% after the word "about".
 */
export function agrees(printed: string, comment: string): boolean {
  const [found, expected] = [tokensOf(printed), tokensOf(comment)];
  const roughly = /\babout\b/.test(comment);
  return (
    found.length === expected.length && expected.every((token, i) => tokenAgrees(found[i], token, roughly))
  );
}
