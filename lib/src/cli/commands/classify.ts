import { basename, resolve } from "node:path";
import { InputError } from "../../core/errors.js";
import { checkInteger } from "../../core/validate.js";
import { FileError } from "../../io/index.js";
import type { ShardedResult } from "../../parallel/index.js";
import { unified } from "../../tables/spellings.js";
import { classify } from "../../tasks/classify.js";
import type { Label } from "../../tasks/models/labels.js";
import { bagOfWords, buildVocabulary } from "../../text/vocabulary.js";
import { type Features, LABELS, supervised } from "../dataset.js";
import { afterUnreachable, warnOfExactFit } from "../fit-advice.js";
import type { Invocation, Report } from "../invocation.js";
import { entriesOf, isFolder, isMailbox, readMail } from "../mail.js";
import { coefficientTable, modelWriter } from "../outputs.js";
import { classifyShards, wantsShards } from "../shards.js";
import { counted, nonzeroLines, short } from "../text.js";

const isMail = (path: string): boolean => isFolder(path) || isMailbox(path);
const isTable = ({ files }: Invocation): boolean => files.length > 0 && !files.some(isMail);

export const unreachableHint = (invocation: Invocation): string[] => [
  "Give a larger --epsilon: it bounds the mean hinge loss, and 0.1 to 0.5 is usual. Or let --epsilon auto choose.",
  ...(isTable(invocation) ? afterUnreachable(invocation) : []),
];

type Examples = Features & { y: ArrayLike<Label>; target?: string };

/** Each class's name and folders; nothing if the data are a table. */
function mailClasses({ files, flags: { ham, spam } }: Invocation): [string, string[]][] | undefined {
  if (ham || spam) {
    if (!ham || !spam || files.length > 0)
      throw new InputError("--ham and --spam", "go together, and in place of other files");
    return Object.entries({ ham, spam });
  }
  if (files.length === 0) throw new InputError("data", "is missing: give a table, or two folders of mail");
  if (!files.some(isMail)) return undefined;
  const inside = files.length === 1 && isFolder(files[0]) ? entriesOf(files[0]) : undefined;
  const folders = inside?.filter(inside.filter(isFolder).length === 2 ? isFolder : isMail) ?? files;
  if (folders.length !== 2 || !folders.every(isMail)) {
    throw new FileError(
      files.join(", "),
      "mail needs two folders or mbox files, one for each class; for more, repeat --ham and --spam",
    );
  }
  const names = folders.map((folder) =>
    basename(resolve(folder)).replace(isFolder(folder) ? "" : /\.(mbox|mbx)(\.\w+)?$/i, ""),
  );
  return folders.map((folder, k) => [names[0] === names[1] ? folder : names[k], [folder]]);
}

async function mailExamples(classes: [string, string[]][], invocation: Invocation): Promise<Examples> {
  const { words, target, features, ignore } = invocation.flags;
  if (target ?? features ?? ignore)
    throw new InputError("--target, --features and --ignore", "apply to tables, not to mail");
  if (words !== undefined) checkInteger("words", words, 1);
  const [documents, y]: [string[][], string[]] = [[], []];
  for (const [label, folders] of classes) {
    for (const { stems } of await readMail(folders, invocation)) {
      documents.push(stems);
      y.push(label);
    }
  }
  const vocabulary = buildVocabulary(documents, words);
  if (vocabulary.length === 0) throw new InputError("mail", "no message has any words after its headers");
  const empty = documents.filter((stems) => stems.length === 0).length;
  if (empty > 0)
    invocation.warn(`${empty} of ${documents.length} messages have no words after their headers`);
  return {
    X: bagOfWords(documents, vocabulary),
    y,
    names: { features: vocabulary, source: "mail" },
    nameOf: (j) => vocabulary[j],
  };
}

async function readExamples(invocation: Invocation): Promise<Examples> {
  const { files, flags, aliases } = invocation;
  const mail = mailClasses(invocation);
  if (!mail && flags.words !== undefined) throw new InputError("words", "applies only to mail");
  Object.assign(aliases, { X: files[0] ?? "mail", y: files[1] ?? `${files[0]}, the labels` });
  if (mail) return mailExamples(mail, invocation);
  const examples = supervised(invocation, LABELS);
  const labels = Array.from(examples.y);
  if (typeof labels[0] !== "string" || new Set(labels).size <= 2) return examples;
  const { texts, remark } = unified(labels as string[]);
  if (remark) invocation.warn(`${examples.target ?? aliases.y} ${remark}`);
  return { ...examples, y: texts };
}

function classifyHere({ X, y }: Examples, { options, onIteration }: Invocation): ShardedResult {
  const result = classify<Label>(X, y, { ...options, onIteration });
  return {
    ...result,
    rows: X.rows,
    accuracy: result.predict(X).filter((label, i) => label === y[i]).length / X.rows,
  };
}

export async function run(invocation: Invocation): Promise<Report> {
  const sharded = wantsShards(invocation);
  const examples = invocation.flags.workerShards === undefined ? await readExamples(invocation) : undefined;
  const result = sharded
    ? await classifyShards(examples, invocation)
    : classifyHere(examples as Examples, invocation);
  const { weights, bias, support, classes, loss, accuracy, rows, features, status } = result;
  const names = examples?.names ?? (features ? { features: [...features] } : {});
  const nameOf = examples?.nameOf ?? ((j: number): string => features?.[j] ?? `column ${j + 1}`);
  const mail = names.source === "mail";
  // Cover (1965): any labels can mostly be separated by half as many columns as rows.
  if (isTable(invocation) && 2 * weights.length >= rows)
    warnOfExactFit(
      invocation,
      `the classes part exactly, with ${weights.length} columns to choose from for ${rows} rows`,
    );
  return {
    fields: { ...result, ...names },
    summary: [
      `${support.length} of ${counted(weights.length, mail ? "word" : "column")} used, on ${counted(rows, mail ? "message" : "row")}: ${status}`,
      ...nonzeroLines(weights, support, nameOf),
      ...(examples?.target ? [`target ${examples.target}`] : []),
      `bias ${short(bias)}; a score above 0 means ${classes[1]}, else ${classes[0]}`,
      `mean hinge loss ${short(loss)}${result.epsilon === undefined ? "" : ` (epsilon ${short(result.epsilon)} was chosen)`}, accuracy on the training data ${(100 * accuracy).toFixed(1)}%`,
    ],
    write: modelWriter(result, { names, reading: examples?.reading }, () =>
      coefficientTable(weights, names, "weight", ["bias", bias]),
    ),
  };
}
