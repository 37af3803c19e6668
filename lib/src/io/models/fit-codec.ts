/** The saved form of a model of `fit`, which format version 2 added. */
import { outputsFor } from "../../losses/row-losses.js";
import type { Term } from "../../tables/terms.js";
import { isLabel, type Label } from "../../tasks/models/labels.js";
import { type FitModel, fitModel } from "../../tasks/models/table.js";
import type { Fields } from "./fields.js";

export const FIT_KINDS: readonly FitModel["kind"][] = ["regression", "classification"];

function place(fields: Fields, key: string, width: number): number {
  return fields.get(
    key,
    `a whole number from 0 to ${width - 1}`,
    (value) => Number.isInteger(value) && (value as number) >= 0 && (value as number) < width,
  );
}

function decodeTerm(fields: Fields, width: number, outputs: number): Term {
  const [name, index] = [fields.string("name"), place(fields, "index", width)];
  const type = fields.choice("type", ["number", "date", "category"]);
  const list = (key: string): number[] => [...fields.vector(key, outputs)];
  if (type !== "category") {
    const dateOrder = type === "date" ? fields.choice("dateOrder", ["day-first", "month-first"]) : undefined;
    const open = fields.has("anyOrder") && fields.boolean("anyOrder") ? ({ anyOrder: true } as const) : {};
    return {
      name,
      index,
      type,
      dateOrder,
      ...open,
      centre: fields.number("centre"),
      weights: list("weights"),
    };
  }
  const levels = fields.strings("levels");
  const effects = fields.matrix("effects", levels.length, outputs).to2DArray();
  return {
    name,
    index,
    type,
    levels,
    effects,
    gap: list("gap"),
    otherwise: list("otherwise"),
    pooled: fields.boolean("pooled"),
  };
}

export function decodeFit(fields: Fields, kind: FitModel["kind"]): FitModel {
  const classes =
    kind === "regression" ? undefined : fields.list<Label>("classes", undefined, "labels", isLabel);
  if (classes && classes.length < 2) fields.fail("classes", "two labels or more");
  const [width, outputs] = [fields.size("width"), outputsFor(classes?.length ?? 2)];
  return fitModel({
    named: fields.boolean("named"),
    width,
    target: fields.has("target") ? fields.string("target") : undefined,
    targetIndex: fields.has("targetIndex") ? place(fields, "targetIndex", width) : undefined,
    base: [...fields.vector("base", outputs)],
    terms: fields.objects("terms").map((term) => decodeTerm(term, width, outputs)),
    classes,
  });
}
