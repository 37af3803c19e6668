/** What `npm start` calls a figure's files, before their extensions. */
export const fileNameOf = (figure: string): string => figure.replace(/[^\p{L}\p{N}_-]+/gu, "_");
