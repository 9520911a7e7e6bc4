/** How the reads and writes of one variable follow each other within one scope. */
import { scriptOf, type Script } from "../../syntax/script.ts";
import type { List, Node } from "../../syntax/tree.ts";
import { countBelow, isLoop } from "../../syntax/walk.ts";
import { bareText } from "../../syntax/words.ts";
import { commandsNamed, nameRunBy } from "../invocation.ts";
import { addTo, firstOf, memo } from "../memo.ts";
import { alwaysRuns, bodyOf, isSubshell, type Scope } from "../scopes.ts";

/** The writes that may be the latest at some point. `complete` when no earlier value can show through. */
export interface Effect<W> {
  writes: readonly W[];
  complete: boolean;
}

export interface Event<W> extends Effect<W> {
  node: Node;
  /** The node that reads the value from before, here or in something that is called. */
  read: Node | undefined;
}

const NOTHING: Effect<never> = { writes: [], complete: false };
const UNREACHABLE: Effect<never> = { writes: [], complete: true };

/** Past this many writes, callers give up on knowing the value. The bound keeps long scripts linear. */
export const MAX_WRITES = 400;

function merge<W>(effects: readonly Effect<W>[], complete: boolean): Effect<W> {
  const filled = effects.filter(({ writes }) => writes.length > 0);
  if (filled.length === 0) return complete ? UNREACHABLE : NOTHING;
  const full = filled.length === 1 ? filled[0] : filled.find(({ writes }) => writes.length > MAX_WRITES);
  return { writes: full?.writes ?? [...new Set(filled.flatMap(({ writes }) => writes))], complete };
}

/** `later` after `earlier`. */
function overlay<W>(later: Effect<W>, earlier: Effect<W>): Effect<W> {
  if (later.complete || earlier === NOTHING) return later;
  return later === NOTHING ? earlier : merge([later, earlier], earlier.complete);
}

const holdersOf = (names: string[]): ((script: Script) => Set<Node>) =>
  memo((script: Script) => {
    const holders = new Set<Node>();
    for (const command of commandsNamed(script, ...names)) {
      for (let node: Node | undefined = command; node && node.type !== "function"; node = node.parent)
        holders.add(node);
    }
    return holders;
  });
const loopJumps = holdersOf(["break", "continue"]);
const anyJumps = holdersOf(["break", "continue", "return"]);

/** When a child takes effect among its siblings: redirections first, and a declaration's values before its names. */
function order(child: Node): number {
  if (child.type === "redirect") return -1;
  return child.parent?.type === "for" && child.parent.variable === child ? child.parent.body.start - 0.5 : child.start;
}

export class Timeline<W> {
  private readonly events = new Map<Node, Event<W>[]>();
  /** For each node that has events below it, the children that lead to them, in order. */
  private readonly children = new Map<Node, Node[]>();
  private readonly effects = new Map<Node, Effect<W>>();
  private readonly prefixes = new Map<Node, Effect<W>[]>();
  private readonly suffixes = new Map<Node, (Node | undefined)[]>();
  private writers: Node[] | undefined;
  private readonly body: Node;
  private readonly script: Script;

  constructor(
    scope: Scope,
    events: readonly Event<W>[],
    /** Whether a command never comes back, as `exit` and a function that calls it. */
    private readonly endsShell: (node: Node) => boolean,
  ) {
    this.body = bodyOf(scope);
    this.script = scriptOf(scope);
    const linked = new Set<Node>();
    for (const event of events) {
      addTo(this.events, event.node, event);
      for (let node = event.node; node !== this.body && node.parent && !linked.has(node); node = node.parent) {
        linked.add(node);
        addTo(this.children, node.parent, node);
      }
    }
    for (const siblings of this.children.values()) siblings.sort((a, b) => order(a) - order(b));
  }

  /** What has been written since the scope began, when `node` is about to run. */
  before(node: Node): Effect<W> {
    let effect: Effect<W> = NOTHING;
    for (let child = node; child !== this.body && child.parent && !effect.complete; child = child.parent) {
      if (this.children.has(child.parent)) effect = overlay(effect, this.beforeChild(child.parent, child));
    }
    return effect;
  }

  /** What running the whole scope writes, however it ends. */
  overall(returns: readonly Node[]): Effect<W> {
    const ways = [this.after(this.body), ...returns.map((command) => this.before(command))];
    return merge(
      ways,
      ways.every(({ complete }) => complete),
    );
  }

  /** A read that may see the value that the scope began with. */
  get exposedRead(): Node | undefined {
    return this.firstRead(this.body);
  }

  /** A read that may see the value as `node` leaves it, and whether that value may outlive the scope. */
  readAfter(node: Node): { read?: Node; escapes: boolean } {
    for (let child = node; child !== this.body && child.parent; child = child.parent) {
      const parent = child.parent;
      if (child !== node && isSubshell(child)) return { escapes: false };
      const siblings = this.children.get(parent) ?? [];
      const next = countBelow(siblings, order(child) + 0.25, order);
      const isAlternative =
        (parent.type === "if" && parent.bodies.includes(child as List)) ||
        (child.type === "arm" && !child.fallsThrough);
      const read =
        (isAlternative ? undefined : this.readsFrom(parent)[next]) ??
        (isLoop(parent) ? this.readOnRepeat(parent) : undefined);
      if (read) return { read, escapes: false };
      const mayJump = anyJumps(this.script).has(parent);
      if (parent.type === "list" && !mayJump && this.overwritesFrom(parent, next)) return { escapes: false };
    }
    return { escapes: !isSubshell(this.body) };
  }

  /** The events in a node and below it. */
  eventsIn(node: Node): Event<W>[] {
    return [
      ...(this.events.get(node) ?? []),
      ...(this.children.get(node) ?? []).flatMap((child) => this.eventsIn(child)),
    ];
  }

  /** The first node that ends within these offsets and writes. */
  writtenBetween(start: number, end: number): Node | undefined {
    this.writers ??= this.eventsIn(this.body)
      .flatMap(({ node, writes }) => (writes.length > 0 ? [node] : []))
      .sort((a, b) => a.end - b.end);
    const first = this.writers[countBelow(this.writers, start + 1, (node) => node.end)];
    return first && first.end <= end ? first : undefined;
  }

  private overwritesFrom(list: List, index: number): boolean {
    const siblings = this.children.get(list) ?? [];
    return siblings.slice(index, index + MAX_WRITES).some((sibling) => this.after(sibling).complete);
  }

  private readOnRepeat(loop: Node): Node | undefined {
    if (loop.type === "for") return this.events.has(loop.variable) ? undefined : this.firstRead(loop.body);
    return loop.type === "counting-for"
      ? this.events.has(loop.expression)
        ? loop.expression
        : this.firstRead(loop.body)
      : this.firstRead(loop);
  }

  private firstRead(node: Node): Node | undefined {
    const own = this.events.get(node) ?? [];
    // In `for ((i = 0; i < n; i++))`, the first thing that happens to `i` is a write.
    const isOverwritten = own[0]?.complete === true && !own[0].read && node.parent?.type === "counting-for";
    return this.readsFrom(node)[0] ?? (isOverwritten ? undefined : firstOf(own, ({ read }) => read));
  }

  /** For each of a node's eventful children, the first read from there on that no write shields. */
  private readsFrom(parent: Node): (Node | undefined)[] {
    let reads = this.suffixes.get(parent);
    if (reads) return reads;
    const siblings = this.children.get(parent) ?? [];
    reads = new Array<Node | undefined>(siblings.length + 1).fill(undefined);
    for (let index = siblings.length - 1; index >= 0; index--) {
      const child = siblings[index] as Node;
      const isLoopVariable = parent.type === "for" && parent.variable === child;
      const shields =
        isLoopVariable || (this.takesEffectInOrder(child) && alwaysRuns(child) && this.after(child).complete);
      reads[index] = this.firstRead(child) ?? (shields ? undefined : reads[index + 1]);
    }
    this.suffixes.set(parent, reads);
    return reads;
  }

  /** A command expands all its words before it assigns any, unless it is only assignments. */
  private takesEffectInOrder(child: Node): boolean {
    return child.parent?.type !== "simple" || child.parent.words.length === 0;
  }

  private beforeChild(parent: Node, child: Node): Effect<W> {
    const siblings = this.children.get(parent) ?? [];
    const count = countBelow(siblings, order(child), order);
    if (parent.type === "list") return this.prefixEffects(parent)[count] ?? NOTHING;
    const earlier = siblings.slice(0, count).filter((sibling) => {
      if (parent.type === "if") return !parent.bodies.includes(sibling as List);
      return sibling.type === "arm"
        ? parent.type === "case" && parent.arms.some((arm) => arm.fallsThrough)
        : this.takesEffectInOrder(sibling);
    });
    const isCertain = (sibling: Node): boolean =>
      alwaysRuns(sibling) ||
      (parent.type === "for" && sibling === parent.variable) ||
      (parent.type === "if" && sibling.type === "list") ||
      (parent.type === "chain" && parent.operators.every((operator) => operator === "&&"));
    const entering = this.sequence(earlier, isCertain);
    const repeats = isLoop(parent) && (child === parent.body || (parent.type !== "for" && child.type !== "redirect"));
    if (!repeats || (entering.complete && parent.type !== "counting-for")) return entering;
    return merge([entering, this.repeated(parent)], entering.complete);
  }

  private prefixEffects(list: List): Effect<W>[] {
    let effects = this.prefixes.get(list);
    if (!effects) {
      effects = [NOTHING];
      for (const item of this.children.get(list) ?? [])
        effects.push(overlay(this.after(item), effects.at(-1) ?? NOTHING));
      this.prefixes.set(list, effects);
    }
    return effects;
  }

  private sequence(nodes: readonly Node[], isCertain: (node: Node) => boolean): Effect<W> {
    return nodes.reduce<Effect<W>>((effect, node) => {
      const { writes, complete } = this.after(node);
      return overlay({ writes, complete: complete && isCertain(node) }, effect);
    }, NOTHING);
  }

  /** What an earlier round of a loop may have left. */
  private repeated(loop: Node): Effect<W> {
    const parts = this.children.get(loop) ?? [];
    const mayJump = loopJumps(this.script).has(loop);
    return merge(
      parts.map((part) => (mayJump ? this.everything(part) : this.after(part))),
      false,
    );
  }

  private everything(node: Node): Effect<W> {
    if (isSubshell(node)) return NOTHING;
    return merge(
      [...(this.events.get(node) ?? []), ...(this.children.get(node) ?? []).map((child) => this.everything(child))],
      false,
    );
  }

  /** What running a node to its end writes. */
  private after(node: Node): Effect<W> {
    let effect = this.effects.get(node);
    if (!effect) this.effects.set(node, (effect = isSubshell(node) ? NOTHING : this.effectOf(node)));
    return effect;
  }

  private effectOf(node: Node): Effect<W> {
    const children = this.children.get(node) ?? [];
    switch (node.type) {
      case "list": {
        const last = node.items.at(-1);
        if (last && (nameRunBy(last) === "return" || this.endsShell(last)) && node !== this.body) return UNREACHABLE;
        return this.prefixEffects(node).at(-1) ?? NOTHING;
      }
      case "arm":
      case "group":
        return this.after(node.body);
      case "if":
        return this.branches(node.bodies, node.bodies.length > node.conditions.length, children);
      case "case": {
        const hasDefault = node.arms.some(({ patterns }) => patterns.some((pattern) => bareText(pattern) === "*"));
        return this.branches(node.arms, hasDefault, children);
      }
      case "chain": {
        // `test && x=1 || x=2` writes on either path.
        const isEither =
          node.operators.join() === "&&,||" && node.items.slice(1).every((item) => this.after(item).complete);
        return merge([this.sequence(children, alwaysRuns)], isEither || this.after(node.items[0] as Node).complete);
      }
      case "for":
      case "while":
      case "counting-for": {
        const isCertain = (child: Node): boolean =>
          alwaysRuns(child) ||
          (node.type === "for" && child === node.variable && (node.items ?? []).some((item) => bareText(item)));
        return merge(
          [this.repeated(node)],
          children.some((child) => isCertain(child) && this.after(child).complete),
        );
      }
      default:
        return (this.events.get(node) ?? []).reduce<Effect<W>>(
          (effect, event) => overlay(event, effect),
          this.sequence(children, alwaysRuns),
        );
    }
  }

  private branches(branches: readonly Node[], areExhaustive: boolean, children: readonly Node[]): Effect<W> {
    const effects = branches.map((branch) => this.after(branch));
    const taken = merge(effects, areExhaustive && effects.every(({ complete }) => complete));
    return overlay(
      taken,
      this.sequence(
        children.filter((child) => !branches.includes(child)),
        alwaysRuns,
      ),
    );
  }
}
