/** Reaches a variable whose name has holes: through `${!name}`, a helper that holds the name, or a nameref. */
import { accessesOf } from "../../analysis/accesses.ts";
import type { Code } from "../../analysis/eval-code.ts";
import { memo } from "../../analysis/memo.ts";
import { valueOfTemplate } from "../../analysis/mentions.ts";
import {
  ANYTHING,
  ingredientsOf,
  isSpelledEmpty,
  spellingPattern,
  spellingsOf,
  spelledWith,
  type Value,
} from "../../analysis/value.ts";
import { supports } from "../../syntax/bash-version.ts";
import { HOLE, splitAtHoles } from "../../syntax/names.ts";
import { assignedValue, type Segment } from "../../syntax/quote.ts";
import { scriptOf } from "../../syntax/script.ts";
import type { Node, Parameter, Simple } from "../../syntax/tree.ts";
import { enclosing } from "../../syntax/walk.ts";
import { isPlain } from "../../syntax/words.ts";
import type { Draft } from "../draft.ts";
import { freshName, isInFunction, stemOf } from "../fresh-names.ts";
import { movedText } from "../segments.ts";
import { namerefFor } from "./namerefs.ts";
import type { EvalReason } from "./reasons.ts";

/** Besides a variable's name, what a use can take. */
export interface NameForms {
  element?: boolean;
  positional?: boolean;
}

/** The helpers that each statement has been given, by the names that they hold. */
const helpersBefore = memo<object, (statement: Node) => Map<string, string>>(() => memo(() => new Map()));

export class ComputedNames {
  /** Statements that must run before those that were spelled since they were last taken. */
  private readonly preparations: string[] = [];

  constructor(
    private readonly draft: Draft<EvalReason>,
    private readonly code: Code,
    private readonly command: Simple,
    /** The statement that the preparations will stand before. */
    private readonly statement: Node = command,
  ) {}

  takePreparations(): string[] {
    return [...new Set(this.preparations.splice(0))];
  }

  valueOf(template: string): Value {
    return valueOfTemplate(this.draft.project, this.code, template, this.command);
  }

  /** The name as segments, once the repository is seen not to make it anything else. */
  segments(template: string, forms: NameForms = {}): Segment[] {
    const { draft } = this;
    const value = this.valueOf(template);
    const stray = forms.element ? /^[^[]*[^\w[\]@*#?][^\]]*$/ : forms.positional ? /[^\w@*#?]/ : /\W/;
    const isAllowed = (spelling: string): boolean =>
      /^$|^[A-Za-z_\0][\w\0]*$/.test(spelling) ||
      (forms.element === true && /^[A-Za-z_\0][\w\0]*\[.+\]$/.test(spelling)) ||
      (forms.positional === true && /^([\d\0]+|[@*#?])$/.test(spelling));
    const spellings = spellingsOf(value);
    const strayText =
      spellings.includes(ANYTHING) &&
      ingredientsOf(value).spelled.find(({ text, edited }) => !edited && stray.test(text))?.at;
    const isWrong = isSpelledEmpty(value) || !spellings.every(isAllowed);
    draft.hazard("name-is-not-plain", strayText || (isWrong && (spelledWith(value, /^$|\W/) ?? this.command)));
    return splitAtHoles(template).map((text) => {
      const hole = this.code.holeAt(text);
      return hole ? { code: movedText(hole, true) ?? draft.decline("unreadable-code", hole) } : { value: text };
    });
  }

  /** The start of an expansion of a computed name, up to its operator. */
  readonly indirect = (parameter: Parameter, subscript: string): string => {
    const { draft } = this;
    const { name, prefix, operator, braced } = parameter;
    draft.needs("Bash syntax");
    const isKeys = prefix === "!" && /^\[[@*]\]$/.test(subscript);
    draft.hazard(
      "unreadable-code",
      ((prefix === "!" && !isKeys) || (/^[@*]$/.test(operator) && !parameter.operand)) && this.command,
    );
    const wantsNameref =
      prefix !== "" || operator.endsWith("=") || (subscript !== "" && supports(draft.project.target, "namerefs"));
    if (wantsNameref) return `\${${prefix}${this.nameref(name)}${subscript}`;
    if (subscript === "") return `\${!${this.holder(name, { element: braced, positional: true })}`;
    // An operator applies to the first element alone when an old Bash reaches a whole array through a name.
    if (operator !== "" || /["']/.test(subscript)) draft.needs("namerefs");
    const element = subscript.includes("$") ? { code: subscript } : { value: subscript };
    return `\${!${this.helper(name, [...this.segments(name), element])}`;
  };

  /** A variable that holds the name, for use in `${!…}`. */
  holder(template: string, forms: NameForms): string {
    const segments = this.segments(template, forms);
    const hole = template.length === 1 ? this.code.holeAt(template) : undefined;
    // `${!ref}` of a nameref gives the name that it refers to.
    const isNameref = (name: string): boolean =>
      accessesOf(scriptOf(this.command), name).some(({ declaration }) => declaration?.flags.includes("n"));
    return isPlain(hole) && /^[\w#]+$/.test(hole.name) && !isNameref(hole.name)
      ? hole.name
      : this.helper(template, segments);
  }

  nameref(template: string): string {
    this.draft.needs("namerefs");
    const { name, declaration } = namerefFor(
      this.draft,
      this.command,
      template,
      assignedValue(this.segments(template)),
      this.stem(template),
    );
    if (declaration) this.preparations.push(declaration);
    return name;
  }

  private helper(template: string, segments: Segment[]): string {
    const { project } = this.draft;
    const value = assignedValue(segments);
    const taken = helpersBefore(project)(this.statement);
    const stem = this.stem(template);
    // A helper called `rate_name` could be the very variable that `rate_$key` means.
    const readable = /[a-z]/i.test(template)
      ? spellingPattern(template.replace(new RegExp(HOLE, "g"), ANYTHING))
      : undefined;
    const isUsable = (name: string): boolean => ![...taken.values()].includes(name) && !readable?.test(name);
    const candidates = [`${stem}_name`, `${stem}_var`, `name_of_${stem}`, `var_for_${stem}`].filter(
      (name) => !readable?.test(name),
    );
    const name = taken.get(value) ?? freshName(project, [...candidates, "indirect"], undefined, isUsable);
    taken.set(value, name);
    this.preparations.push(`${isInFunction(this.command) ? "local " : ""}${name}=${value}`);
    return name;
  }

  /** What the name is about: its own fixed text, or else the variable or function that supplies it. */
  private stem(template: string): string {
    const [hole] = this.code.holesIn(template);
    const supplier = hole?.type === "parameter" ? stemOf(hole.name).replace(/_?(name|var)$/, "") : "";
    return stemOf(template) || supplier || stemOf(enclosing(this.command, "function")?.name ?? "") || "target";
  }
}
