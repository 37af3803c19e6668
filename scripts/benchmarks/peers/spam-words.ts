/** Writes the word features of three splits of the SpamAssassin corpus into the folder it is given. */
import { join } from "node:path";
import { loadSpamCorpus } from "@quasinorm/kit";
import { mailFeatures, splitMail } from "quasinorm/experiments";
import { writeMatrix } from "quasinorm/io";

const SIZES = { training: 2000, test: 1000, vocabulary: 1899 };
const corpus = await loadSpamCorpus();
for (const seed of [1, 2, 3]) {
  const { training, vocabulary } = splitMail(corpus, SIZES, seed);
  const labels = Float64Array.from(training.spam, (spam) => (spam ? 1 : -1));
  writeMatrix(join(process.argv[2], `X-${seed}.npy`), mailFeatures(training, vocabulary.length).toDense());
  writeMatrix(join(process.argv[2], `y-${seed}.npy`), labels);
}
