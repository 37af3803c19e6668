import fc from "fast-check";
import { expect, it } from "vitest";
import { bagOfWords, buildVocabulary, withoutRepeats } from "../../lib/src/text/index.js";

const words = (...texts: string[]) => texts.map((text) => text.split(" "));

it("keeps the stems that occur most, in alphabetical order, whatever the order of the documents", () => {
  const documents = words("zip zip zip dog", "dog cat", "cat ant");
  for (const order of [documents, documents.toReversed()]) {
    expect(buildVocabulary(order, 1)).toEqual(["zip"]);
    expect(buildVocabulary(order, 2)).toEqual(["cat", "zip"]);
    expect(buildVocabulary(order)).toEqual(["ant", "cat", "dog", "zip"]);
  }
});

it("marks exactly the stems that a document holds", () => {
  const stems = ["cat", "dog", "constructor", "__proto__", "zip"];
  const documents = fc.array(fc.array(fc.constantFrom(...stems)));
  const property = fc.property(documents, fc.shuffledSubarray(stems), (documents, vocabulary) => {
    const matrix = bagOfWords(documents, vocabulary);
    expect([matrix.rows, matrix.columns]).toEqual([documents.length, vocabulary.length]);
    const expected = documents.flatMap((document) =>
      vocabulary.map((stem) => Number(document.includes(stem))),
    );
    expect([...matrix.toDense().data]).toEqual(expected);
  });
  fc.assert(property, { seed: 1 });
});

it("keeps the first of equal messages and no empty one", () => {
  const messages = [["a", "b"], [], ["b", "a"], ["a", "b"], ["ab"]].map((stems, id) => ({ id, stems }));
  expect(withoutRepeats(messages).map(({ id }) => id)).toEqual([0, 2, 4]);
});

it("names the argument at fault", () => {
  expect(() => buildVocabulary([["a"]], 0)).toThrow(/^size:/);
  expect(() => buildVocabulary(["a text"] as never)).toThrow(/^documents\[0\]: must be an array/);
  expect(() => bagOfWords([[1]] as never, ["a"])).toThrow(/entry 0 is 1/);
  expect(() => bagOfWords([], ["a", "a"])).toThrow(/^vocabulary: holds "a" more than once/);
  expect(() => withoutRepeats([{}] as never)).toThrow(/^messages\[0\]\.stems:/);
});
