import { InputError } from "../../core/errors.js";
import { Random } from "../../core/random.js";
import { SparseMatrix } from "../../linalg/sparse.js";
import { classify } from "../../tasks/classify.js";
import type { ClassifyResult } from "../../tasks/problems/classification.js";
import { bagOfWords, buildVocabulary, withoutRepeats } from "../../text/vocabulary.js";

/** Messages as plain data: for each, the indices of its words in the vocabulary. */
export interface Mailbox {
  words: number[][];
  spam: boolean[];
}

export interface SpamSplit {
  vocabulary: string[];
  training: Mailbox;
  test: Mailbox;
}

/** A random split, made after repeats are removed. The vocabulary comes from the training mail alone. */
export function splitMail(
  messages: { stems: string[]; spam: boolean }[],
  sizes: { training: number; test: number; vocabulary: number },
  seed: number,
): SpamSplit {
  const distinct = withoutRepeats(messages);
  if (distinct.length < sizes.training + sizes.test) {
    throw new InputError(
      "messages",
      `only ${distinct.length} are distinct, but the split needs ${sizes.training + sizes.test}`,
    );
  }
  const drawn = Array.from(
    new Random(seed).sample(distinct.length, sizes.training + sizes.test),
    (i) => distinct[i],
  );
  const training = drawn.slice(0, sizes.training);
  const vocabulary = buildVocabulary(
    training.map(({ stems }) => stems),
    sizes.vocabulary,
  );
  const mailbox = (part: typeof drawn): Mailbox => {
    const { columnStarts, rowIndices } = bagOfWords(
      part.map(({ stems }) => stems),
      vocabulary,
    ).transposed();
    return {
      words: part.map((_, i) => Array.from(rowIndices.subarray(columnStarts[i], columnStarts[i + 1]))),
      spam: part.map(({ spam }) => spam),
    };
  };
  return { vocabulary, training: mailbox(training), test: mailbox(drawn.slice(sizes.training)) };
}

export function mailFeatures({ words }: Mailbox, vocabularySize: number): SparseMatrix {
  const columnIndices = words.flat();
  return SparseMatrix.fromTriplets({
    rows: words.length,
    columns: vocabularySize,
    rowIndices: words.flatMap((present, i) => present.map(() => i)),
    columnIndices,
    values: columnIndices.map(() => 1),
  });
}

export interface SpamOutcome {
  words: { word: string; weight: number }[];
  loss: number;
  trainingAccuracy: number;
  testAccuracy: number;
}

export function scoreSpamFilter(
  model: ClassifyResult<boolean>,
  { vocabulary, training, test }: SpamSplit,
): SpamOutcome {
  const accuracy = (mail: Mailbox): number =>
    model.predict(mailFeatures(mail, vocabulary.length)).filter((spam, i) => spam === mail.spam[i]).length /
    mail.spam.length;
  return {
    words: model.support.map((j) => ({ word: vocabulary[j], weight: model.weights[j] })),
    loss: model.loss,
    trainingAccuracy: accuracy(training),
    testAccuracy: accuracy(test),
  };
}

export interface SpamParameters {
  split: SpamSplit;
  p: number;
  epsilon: number;
  method: "auto" | "admm";
  rho?: number;
}

/** One point of Ashour's Figs. 2 and 3. The bias counts in the objective, as it does there. */
export function spamTrial({ split, p, epsilon, method, rho }: SpamParameters, seed: number): SpamOutcome {
  const X = mailFeatures(split.training, split.vocabulary.length);
  return scoreSpamFilter(
    classify<boolean>(X, split.training.spam, { p, epsilon, method, rho, seed, penalizeBias: true }),
    split,
  );
}
