/** The library's messages advise options; the command's user types flags. */

const ADVICE = /set the option ([a-zA-Z]+)(?: to ("(?:[^"\\]|\\.)*"|\w+)(?: or ("[^"]*"|\w+))?)?/g;

/** A word that a shell would leave as it is. */
export const shellWord = (text: string): string =>
  /^[\p{L}\p{N}_./:,=@+-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

export const flagOf = (option: string): string =>
  `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function typed(option: string, written: string): string {
  const value = written.startsWith('"') ? written.slice(1, -1).replace(/\\(.)/g, "$1") : written;
  if (option === "variable") return `${shellWord(`:${value}`)} to the file's name`;
  if (value === "true" || value === "false") return flagOf(value === "true" ? option : `no-${option}`);
  return `${flagOf(option)} ${shellWord(value)}`;
}

export function inFlags(message: string): string {
  return message.replace(ADVICE, (_, option: string, first?: string, second?: string) => {
    const values = [first, second].filter((value) => value !== undefined);
    return `add ${values.map((value) => typed(option, value)).join(" or ") || flagOf(option)}`;
  });
}
