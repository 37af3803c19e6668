export { emailStems } from "./email.js";
export { splitMbox } from "./mbox.js";
export { textStems } from "./stems.js";
export { bagOfWords, buildVocabulary, withoutRepeats } from "./vocabulary.js";
