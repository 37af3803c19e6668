/**
 * A report is one fact a line, `key: type`. The keys are `export name`, `Type.member`, `call(1)` for a first argument,
 * and `call()` for the result.
 */
export type Facts = Map<string, string>;

export function formatFacts(facts: Facts): string {
  return [...facts.keys()]
    .sort()
    .map((key) => `${key}: ${facts.get(key)}\n`)
    .join("");
}

export function parseFacts(text: string): Facts {
  return new Map([...text.matchAll(/^(.+?): (.*)$/gm)].map(([, key, type]) => [key, type]));
}

/** For each pair of types, whether a value of the first can stand for one of the second. */
export type Judge = (pairs: readonly [from: string, to: string][]) => boolean[];

const isArgument = (key: string): boolean => /\(\d+\)$/.test(key);
const ownerOf = (key: string): string => key.replace(/^type |\..*/g, "");
const namesIn = (type: string): string[] => type.match(/\w+/g) ?? [];

/** The types that callers write: those that arguments take, or that such types hold, and that no call returns. */
function inputTypes(facts: Facts): Set<string> {
  const mentioned = (wanted: (key: string) => boolean): string[] =>
    [...facts].flatMap(([key, type]) => (wanted(key) ? namesIn(type) : []));
  const returned = new Set(mentioned((key) => key.endsWith("()")));
  const inputs = new Set<string>();
  for (let size = -1; size < inputs.size; ) {
    size = inputs.size;
    for (const name of mentioned((key) => isArgument(key) || inputs.has(ownerOf(key))))
      if (!returned.has(name)) inputs.add(name);
  }
  return inputs;
}

/** What would break a program written against `before`, by key. What callers give may widen, and what they get may narrow. */
export function breaks(before: Facts, after: Facts, judge: Judge): Map<string, string> {
  const inputs = inputTypes(before);
  const isGiven = (key: string): boolean => isArgument(key) || inputs.has(ownerOf(key));
  // No program can name an alias that was never exported. Whatever used it is compared on its own.
  const wasPrivateAlias = (key: string): boolean =>
    key.startsWith("type ") && ![...before.keys()].some((each) => each.endsWith(`export ${ownerOf(key)}`));
  const found = new Map<string, string>();
  const changed: { key: string; was: string; is: string }[] = [];
  for (const [key, was] of before) {
    const is = after.get(key);
    if (is === undefined && !wasPrivateAlias(key)) found.set(key, "is gone");
    else if (is !== undefined && is !== was) changed.push({ key, was, is });
  }
  const fits = judge(changed.map(({ key, was, is }) => (isGiven(key) ? [was, is] : [is, was])));
  for (const [k, { key, was, is }] of changed.entries()) {
    // The compiler does not miss an optional member.
    const kept = [...was.matchAll(/(\w+)\?:/g)].every(([, member]) =>
      namesIn(is).some((name) => name === member || after.has(`${name}.${member}`)),
    );
    if (!fits[k] || !kept) found.set(key, `was ${was}, and is ${is}`);
  }
  for (const [key, type] of after) {
    const joins = isArgument(key) ? before.has(key.replace(/\d+\)$/, ")")) : isGiven(key);
    if (joins && !before.has(key) && !type.endsWith("undefined")) found.set(key, "is new, and required");
  }
  return found;
}
