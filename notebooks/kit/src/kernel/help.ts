/** What Shift-Tab shows: the name at the cursor, and the call around it with its options. */
import type * as TS from "@tslab/typescript-for-tslab";
import { type Compiler, ts } from "./compiler.js";

const LONGEST_TYPE = 90;

function documentation(of: TS.Symbol | TS.Signature, checker: TS.TypeChecker): string {
  return ts.displayPartsToString(of.getDocumentationComment(checker));
}

/** The fields of a parameter that is a plain object. */
function optionLines(parameter: TS.Symbol, at: TS.Node, checker: TS.TypeChecker): string[] {
  const type = checker.getTypeOfSymbolAtLocation(parameter, at);
  const fields =
    type.isUnion() || !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))
      ? []
      : type.getProperties();
  if (fields.length === 0 || fields.some((field) => field.flags & ts.SymbolFlags.Method)) return [];
  const lines = fields.flatMap((field) => {
    const fieldType = checker.getTypeOfSymbolAtLocation(field, at);
    const spelt = checker.typeToString(fieldType, undefined, ts.TypeFormatFlags.InTypeAlias);
    const name = `${field.name}${field.flags & ts.SymbolFlags.Optional ? "?" : ""}`;
    const note = documentation(field, checker).replaceAll("\n", " ");
    return [
      `  ${name}: ${spelt.length <= LONGEST_TYPE ? spelt : checker.typeToString(fieldType)}`,
      ...(note ? [`      ${note}`] : []),
    ];
  });
  return ["", `${parameter.name}:`, ...lines];
}

function callHelp(callee: TS.Node, checker: TS.TypeChecker): string | undefined {
  const type = checker.getTypeAtLocation(callee);
  const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
  if (signatures.length === 0) return undefined;
  const name = ts.isPropertyAccessExpression(callee) ? callee.name.text : callee.getText();
  const heads = signatures.map(
    (each) => name + checker.signatureToString(each, undefined, ts.TypeFormatFlags.NoTruncation),
  );
  const note = signatures.map((each) => documentation(each, checker)).find(Boolean);
  const options = signatures.map((each) =>
    each.parameters.flatMap((parameter) => optionLines(parameter, callee, checker)),
  );
  return [...heads, ...(note ? ["", note] : []), ...(options.find((lines) => lines.length > 0) ?? [])].join(
    "\n",
  );
}

export function helpAt({
  info,
  file,
  position,
  checker,
}: ReturnType<Compiler["inspect"]>): string | undefined {
  const before: TS.Node | undefined = Reflect.get(ts, "findPrecedingToken")(position, file);
  const touching: TS.Node = Reflect.get(ts, "getTouchingPropertyName")(file, position);
  const ofFunction = ts.isIdentifier(touching) ? callHelp(touching, checker) : undefined;
  const call = ts.findAncestor(before, (node) => ts.isCallExpression(node) || ts.isNewExpression(node)) as
    | TS.CallExpression
    | undefined;
  const ofName =
    info &&
    [info.displayParts, info.documentation]
      .map((parts) => ts.displayPartsToString(parts))
      .filter(Boolean)
      .join("\n\n");
  return (
    ofFunction ??
    ([ofName, call && callHelp(call.expression, checker)].filter(Boolean).join("\n\n") || undefined)
  );
}
