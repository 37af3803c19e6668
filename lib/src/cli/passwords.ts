/** An error may repeat a word of the command line, and a misplaced word may be a Redis URL. */
export const withoutPasswords = (text: string): string => text.replace(/(rediss?:\/*)\S*@/gi, "$1");
