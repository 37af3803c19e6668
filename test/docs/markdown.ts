import { readFileSync } from "node:fs";

export interface Block {
  readonly language: string;
  /** The line of the opening fence, counted from 1. */
  readonly line: number;
  readonly code: string;
  /** The reason in a `<!-- not run: reason -->` just above the block. */
  readonly notRun?: string;
  /** The figure in a `<!-- a cell after: figure -->` just above the block, which needs that notebook's variables. */
  readonly cellAfter?: string;
}

const FENCED = /^( *)```(\w*).*\n([\s\S]*?)^ *```$/gm;

function read(path: string): string {
  return readFileSync(path, "utf8").replaceAll("\r\n", "\n");
}

export function blocksOf(path: string): Block[] {
  const text = read(path);
  return Array.from(text.matchAll(FENCED), ({ 1: indent, 2: language, 3: code, index }) => {
    const before = text.slice(0, index);
    return {
      language: language === "typescript" ? "ts" : language,
      line: before.split("\n").length,
      code: code.replace(new RegExp(`^${indent}`, "gm"), ""),
      notRun: /<!-- not run: (.+) -->\s*$/.exec(before)?.[1],
      cellAfter: /<!-- a cell after: (.+) -->\s*$/.exec(before)?.[1],
    };
  });
}

/** The targets of links and images, without those on the web. */
export function relativeLinksOf(path: string): string[] {
  const prose = read(path)
    .replace(FENCED, "")
    .replace(/`[^`\n]*`/g, "");
  return Array.from(prose.matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)|\b(?:src|href)="([^"]+)"/gm))
    .map((match) => match[1] ?? match[2] ?? match[3])
    .filter((target) => !/^[a-z]+:/.test(target));
}

/** The anchors that GitHub gives to a page's headings. */
export function anchorsOf(path: string): string[] {
  const headings = read(path)
    .replace(FENCED, "")
    .matchAll(/^#+ +(.+)$/gm);
  const slugs = Array.from(headings, ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, i) => {
    const repeats = slugs.slice(0, i).filter((earlier) => earlier === slug).length;
    return repeats > 0 ? `${slug}-${repeats}` : slug;
  });
}

/** The commands of a shell block that use the product or make its input, with continued lines and here-documents. */
export function runnableCommands(code: string): string[] {
  const commands = code.match(/^.*<<-? *['"]?(\w+)['"]?.*\n[\s\S]*?^\1$|^(?:.*\\\n)*.+/gm) ?? [];
  return commands
    .map((command) => command.replaceAll("npx quasinorm", "quasinorm"))
    .filter((command) => /^(quasinorm|printf|cat)\s/.test(command));
}
