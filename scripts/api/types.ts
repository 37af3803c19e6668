/** The public names and types of a module, read from its built declarations. */
import ts from "typescript";
import type { Facts, Judge } from "./facts.js";

const FORMAT =
  ts.TypeFormatFlags.NoTruncation |
  ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope |
  ts.TypeFormatFlags.WriteArrowStyleSignature;
const HIDDEN = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;
const NAMED_TYPE = ts.SymbolFlags.Interface | ts.SymbolFlags.Class | ts.SymbolFlags.TypeAlias;

function isOwn({ declarations = [] }: ts.Symbol): boolean {
  return declarations.some((each) => !each.getSourceFile().fileName.includes("node_modules"));
}

class Surface {
  readonly facts: Facts = new Map();
  /** Types that the public ones mention. Their members are public too, whether or not their names are. */
  private readonly mentioned = new Set<ts.Symbol>();

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly described: Set<ts.Symbol>,
  ) {}

  private resolved(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  private noteMentions = (node: ts.Node): void => {
    const symbol = ts.isTypeReferenceNode(node) && this.checker.getSymbolAtLocation(node.typeName);
    if (symbol) this.mentioned.add(this.resolved(symbol));
    ts.forEachChild(node, this.noteMentions);
  };

  private textOf(type: ts.Type, flags = FORMAT): string {
    return this.checker.typeToString(type, undefined, flags).replace(/<ArrayBuffer(Like)?>/g, "");
  }

  private write(key: string, type: ts.Type, flags = FORMAT): void {
    this.facts.set(key, this.textOf(type, flags));
  }

  /** Overloads count as one call, which takes what any of them takes. */
  private signatures(call: string, overloads: readonly ts.Signature[]): void {
    const record = (key: string, typeIn: (overload: ts.Signature) => ts.Type): void => {
      this.facts.set(key, [...new Set(overloads.map((each) => this.textOf(typeIn(each))))].join(" | "));
    };
    for (const { declaration } of overloads) if (declaration) this.noteMentions(declaration);
    for (let k = 0; overloads.some(({ parameters }) => k < parameters.length); k++) {
      record(`${call}(${k + 1})`, ({ parameters }) =>
        parameters[k] ? this.checker.getTypeOfSymbol(parameters[k]) : this.checker.getUndefinedType(),
      );
    }
    if (overloads.length > 0) record(`${call}()`, (each) => each.getReturnType());
  }

  private value(name: string, symbol: ts.Symbol): void {
    const type = this.checker.getTypeOfSymbol(symbol);
    for (const declaration of symbol.declarations ?? []) this.noteMentions(declaration);
    if (type.getCallSignatures().length > 0) this.signatures(name, type.getCallSignatures());
    else this.write(name, type);
  }

  private members(prefix: string, type: ts.Type): void {
    for (const member of this.checker.getPropertiesOfType(type).filter(isOwn)) {
      if (member.name.startsWith("#")) continue;
      if (member.declarations?.some((each) => ts.getCombinedModifierFlags(each) & HIDDEN)) continue;
      this.value(`${prefix}.${this.checker.symbolToString(member)}`, member);
    }
  }

  private namedType(symbol: ts.Symbol): void {
    if (this.described.has(symbol) || !isOwn(symbol)) return;
    this.described.add(symbol);
    if (!(symbol.flags & NAMED_TYPE)) return;
    const type = this.checker.getDeclaredTypeOfSymbol(symbol);
    if (symbol.flags & ts.SymbolFlags.TypeAlias) {
      for (const declaration of symbol.declarations ?? []) this.noteMentions(declaration);
      this.write(`type ${symbol.name}`, type, FORMAT | ts.TypeFormatFlags.InTypeAlias);
      return;
    }
    this.members(symbol.name, type);
    this.signatures(symbol.name, type.getCallSignatures());
    if (!(symbol.flags & ts.SymbolFlags.Class)) return;
    const statics = this.checker.getTypeOfSymbol(symbol);
    this.signatures(`new ${symbol.name}`, statics.getConstructSignatures());
    this.members(`static ${symbol.name}`, statics);
    for (const base of type.getBaseTypes() ?? []) this.write(`${symbol.name} extends`, base);
  }

  module(module: ts.Symbol, prefix = ""): void {
    for (const exported of this.checker.getExportsOfModule(module)) {
      const [name, symbol] = [prefix + exported.name, this.resolved(exported)];
      const typeOnly = exported.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration);
      this.facts.set(`export ${name}`, symbol.flags & ts.SymbolFlags.Value && !typeOnly ? "value" : "type");
      if (symbol.flags & ts.SymbolFlags.ValueModule) this.module(symbol, `${name}.`);
      else if (symbol.flags & NAMED_TYPE) this.mentioned.add(symbol);
      else this.value(name, symbol);
    }
    for (const symbol of this.mentioned) this.namedType(symbol);
  }
}

const OPTIONS = { strict: true, target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.NodeNext };

/** Asks the compiler about types given as text, in which the names of `named` mean what they do today. */
function judgeWith(named: Iterable<ts.Symbol>): Judge {
  const scope = new Map<string, string>();
  for (const { name, flags, declarations } of named) {
    const file = declarations?.[0].getSourceFile().fileName.replace(/\.d\.ts$/, ".js");
    const isParameter = flags & ts.SymbolFlags.TypeParameter;
    scope.set(name, isParameter ? `type ${name} = "${name}";` : `import type { ${name} } from "${file}";`);
  }
  return (pairs) => {
    const lines = pairs.map(
      ([from, to], k) => `declare const from${k}: ${from}; const to${k}: ${to} = from${k};`,
    );
    const question = "/question.mts";
    const host = ts.createCompilerHost(OPTIONS);
    const { readFile } = host;
    // Without its empty export, a declaration file exports its private names too.
    host.readFile = (path) =>
      path === question
        ? [...lines, ...scope.values()].join("\n")
        : readFile(path)?.replace("export {};", "");
    const program = ts.createProgram([question], OPTIONS, host);
    const file = program.getSourceFile(question) as ts.SourceFile;
    const faulty = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      ({ start = 0 }) => file.getLineAndCharacterOfPosition(start).line,
    );
    if (faulty.some((line) => line >= lines.length)) throw new Error("A public type could not be imported");
    return pairs.map((_, k) => !faulty.includes(k));
  };
}

/** The facts of each entry point. A type that several of them share is described under the first. */
export function readTypes(entries: readonly string[]): { facts: Facts[]; judge: Judge } {
  const program = ts.createProgram(entries, OPTIONS);
  const checker = program.getTypeChecker();
  const described = new Set<ts.Symbol>();
  const facts = entries.map((entry) => {
    const file = program.getSourceFile(entry);
    const module = file && checker.getSymbolAtLocation(file);
    if (!module) throw new Error(`${entry} is missing, or is no module`);
    const surface = new Surface(checker, described);
    surface.module(module);
    return surface.facts;
  });
  return { facts, judge: judgeWith(described) };
}
