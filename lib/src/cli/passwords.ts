/** Up to the last @ before any other URL, as a mistyped password may hold anything. The help's own example stays. */
const CREDENTIALS = /(rediss?:\/+)(?!\/|user:password@host\b)(?:(?!rediss?:\/).)*@/gi;
const QUERY = /(rediss?:\/+[^\s?]*)\?\S*/gi;

/** An error may repeat a word of the command line, and a misplaced word may be a Redis URL. */
export const withoutPasswords = (text: string): string =>
  text.replace(CREDENTIALS, "$1").replace(QUERY, "$1");
