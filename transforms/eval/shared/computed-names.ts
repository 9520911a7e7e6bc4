/** Reaches a variable whose name has holes: through `${!name}`, a helper that holds the name, or a nameref. */
import { type FixBuilder, movedText, type Segment } from "#fix";
import { accessesOf, type Answer, type Value } from "#model";
import {
  type Code,
  isInFunction,
  isName,
  type Node,
  type Parameter,
  scriptOf,
  type Simple,
  splitAtHoles,
  textOf,
} from "#syntax";
import { distinct } from "#util";
import { assignsArray, isPlain } from "#words";
import { helperCandidates, namerefCandidates } from "./helper-names.ts";
import { improperName, type NameForms } from "./name-forms.ts";
import { namerefFor } from "./namerefs.ts";
import { bareIfPossible } from "./printer.ts";
import type { EvalReason } from "./reasons.ts";
import { canReuseHelper } from "./reusable-names.ts";

/** `${names[$i]}`, which `${!names[$i]}` follows with no helper. */
const ONE_ELEMENT = /^\$\{(\w+\[\$?\w+\])\}$/;

export class ComputedNames {
  /** Statements that must run before those that were printed since they were last taken. */
  private readonly preparations: string[] = [];

  constructor(
    private readonly fix: FixBuilder<EvalReason>,
    private readonly code: Code,
    private readonly command: Simple,
    /** The statement that the preparations will stand before. */
    private readonly statement: Node = command,
  ) {}

  takePreparations(): string[] {
    return distinct(this.preparations.splice(0));
  }

  valueOf(template: string): Value {
    return this.fix.model.valueOfTemplate(this.code, template, this.command);
  }

  /** The name as segments, once the repository is seen not to make it anything else. */
  segments(template: string, forms: NameForms = {}): Segment[] {
    const { fix } = this;
    const isAlone = template.length === 1;
    fix.hazard("name-is-not-plain", improperName(this.valueOf(template), forms, isAlone, this.command));
    return splitAtHoles(template).map((text) => {
      const hole = this.code.holeAt(text);
      return hole ? { code: movedText(hole, true) ?? fix.decline("unreadable-code", hole) } : { value: text };
    });
  }

  /** The start of an expansion of a computed name, up to its operator. */
  readonly indirect = (parameter: Parameter, subscript: string): string => {
    const { fix } = this;
    const { name, prefix, operator, braced } = parameter;
    fix.needs("Bash syntax");
    const isKeys = prefix === "!" && /^\[[@*]\]$/.test(subscript);
    fix.hazard(
      "unreadable-code",
      ((prefix === "!" && !isKeys) || (/^[@*]$/.test(operator) && !parameter.operand)) && this.command,
    );
    if (prefix === "#" && subscript !== "") fix.hazard("length-may-fail", this.nonArrayUnderNounset(name));
    const wantsNameref =
      prefix !== "" || operator.endsWith("=") || (subscript !== "" && fix.model.supports("namerefs"));
    if (wantsNameref) return `\${${prefix}${this.nameref(name, "source")}${subscript}`;
    if (subscript === "")
      return `\${!${this.holder(name, { element: braced, positional: braced ? "any" : "one digit" })}`;
    // An operator applies to the first element alone when an old Bash reaches a whole array through a name.
    if (operator !== "" || /["']/.test(subscript)) fix.needs("namerefs");
    // Through a name, the elements are joined with blanks whatever `IFS` holds.
    fix.hazard("ifs-changed", subscript === "[*]" && fix.model.changedIfs(this.command));
    // Bash expands the subscript when it follows the name, so a key that was expanded first would be read as code.
    return `\${!${this.helper(name, [...this.segments(name), { value: subscript }])}`;
  };

  /** Where a variable that the name may stand for is left unset or a scalar, if `set -u` may be on. */
  private nonArrayUnderNounset(template: string): Answer {
    const { model } = this.fix;
    if (!model.mayBeOn("nounset", this.command)) return undefined;
    const isScalar = (node: Node): boolean => node.type === "assignment" && !node.subscript && !assignsArray(node);
    return this.valueOf(template)
      .possibleTexts()
      .filter(isName)
      .flatMap((name) => model.definitionsAt(name, this.command).writes)
      .find(
        ({ kind, node, writes }) => isScalar(node) || (writes === "wholly" && (kind === "declare" || kind === "unset")),
      )?.node;
  }

  /** A variable that holds the name, for use in `${!…}`. */
  holder(template: string, forms: NameForms): string {
    const segments = this.segments(template, forms);
    const hole = this.code.holeAt(template);
    // `${!ref}` of a nameref gives the name that it refers to.
    const isNameref = (name: string): boolean =>
      accessesOf(scriptOf(this.command), name).some(({ declaration }) => declaration?.flags.includes("n"));
    if (hole?.type !== "parameter" || isNameref(hole.name)) return this.helper(template, segments);
    if (isPlain(hole) && /^[\w#]+$/.test(hole.name)) return hole.name;
    return ONE_ELEMENT.exec(textOf(hole))?.[1] ?? this.helper(template, segments);
  }

  /** `role` tells apart two namerefs that would be called the same. */
  nameref(template: string, role: "source" | "target"): string {
    const { fix, code, command } = this;
    fix.needs("namerefs");
    const value = bareIfPossible(this.segments(template));
    const { name, declaration } = namerefFor(
      fix,
      command,
      template,
      value,
      namerefCandidates(code, template, command, role),
    );
    if (declaration) this.preparations.push(declaration);
    return name;
  }

  private helper(template: string, segments: Segment[]): string {
    const value = bareIfPossible(segments);
    const candidates = helperCandidates(this.fix.model, this.code, template, this.command);
    const name = this.fix.freshName(candidates, {
      holding: { during: this.statement, value },
      isReusable: (taken) => canReuseHelper(this.fix.model, taken, this.statement),
    });
    this.preparations.push(`${isInFunction(this.command) ? "local " : ""}${name}=${value}`);
    return name;
  }
}
