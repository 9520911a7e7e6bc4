/**
 * Reaching definitions and liveness for one variable in one scope, worked out on the syntax tree.
 *
 * Each event reads the variable, writes it, or both. A stretch of code has an effect: the writes that may be the latest
 * after it, and whether it kills all earlier ones. Effects compose along the tree, so there is no fixed point to iterate
 * to. Only the nodes that lead to an event are kept, as branches, and each works out its effect once. The invariant is
 * that an effect may list too many writes, but says that it kills only if every path through the code does.
 */
import {
  alwaysRuns,
  bodyOf,
  commandsNamed,
  isLoop,
  isSubshell,
  type List,
  type Loop,
  type Node,
  type Scope,
  type Script,
  scriptOf,
} from "#syntax";
import { countBelow, firstOf, memo } from "#util";
import { bareText, literal } from "#words";

/** The writes that may be the latest at some point. It `kills` when every path overwrites the earlier value. */
export interface Effect<W> {
  writes: readonly W[];
  kills: boolean;
}

export interface Event<W> extends Effect<W> {
  node: Node;
  /** The node that reads the value from before, here or in something that is called. */
  read: Node | undefined;
}

const NOTHING: Effect<never> = { writes: [], kills: false };
const UNREACHABLE: Effect<never> = { writes: [], kills: true };

/** Past this many writes, callers give up on knowing the value. The bound keeps long scripts linear. */
export const MAX_WRITES = 400;

function merge<W>(effects: readonly Effect<W>[], kills: boolean): Effect<W> {
  let first: readonly W[] | undefined;
  let all: Set<W> | undefined;
  for (const { writes } of effects) {
    if (writes.length > MAX_WRITES) return { writes, kills };
    if (writes.length === 0 || writes === first) continue;
    if (!first) first = writes;
    else for (const write of writes) (all ??= new Set(first)).add(write);
  }
  if (!first) return kills ? UNREACHABLE : NOTHING;
  return { writes: all ? [...all] : first, kills };
}

/** `later` after `earlier`. */
function sequenced<W>(later: Effect<W>, earlier: Effect<W>): Effect<W> {
  if (later.kills || earlier === NOTHING) return later;
  return later === NOTHING ? earlier : merge([later, earlier], earlier.kills);
}

/** The nodes that a jump may leave from the middle. With `isBounded`, a plain `break` goes no further than its loop. */
const nodesLeftBy = (names: string[], isBounded: boolean): ((script: Script) => Set<Node>) =>
  memo((script: Script) => {
    const holders = new Set<Node>();
    for (const command of commandsNamed(script, ...names)) {
      const isEnd = (node: Node): boolean =>
        node.type === "function" || (isBounded && command.words.length === 1 && isLoop(node));
      for (let node: Node | undefined = command; node && !isEnd(node); node = node.parent) holders.add(node);
    }
    return holders;
  });
const loopJumps = nodesLeftBy(["break", "continue"], true);
const anyJumps = nodesLeftBy(["break", "continue", "return"], false);

/** A sort key for when a child runs among its siblings: redirections first, and a `for` variable after its items. */
function order(child: Node): number {
  const { type, parent } = child;
  if (type === "redirect") return -1;
  // Doubled, so that a loop's variable fits just before its body and the number is still a small integer.
  return type === "word" && parent?.type === "for" && parent.variable === child
    ? 2 * parent.body.start - 1
    : 2 * child.start;
}

/** A command expands all its words before it assigns any, unless it is only assignments. */
const runsInOrder = (parent: Node): boolean => parent.type !== "simple" || parent.words.length === 0;

/** A node with its events, and what has been worked out about it. */
interface Branch<W> {
  readonly node: Node;
  readonly order: number;
  events: Event<W>[];
  /** The children that lead to events, in order. */
  children: Branch<W>[];
  /** What running it to its end writes. */
  effect?: Effect<W>;
  /** For a list, what has been written by the end of each of `children`. */
  prefixes?: Effect<W>[];
  /** For each of `children`, the first read from there on with no certain write before it. */
  reads?: (Node | undefined)[];
  /** For a loop, the writes that may reach from an earlier iteration. */
  leftovers?: Effect<W>;
}

const bareBranch = <W>(node: Node): Branch<W> => ({ node, order: order(node), events: [], children: [] });

const orderOf = (branch: Branch<unknown>): number => branch.order;
const alwaysRunsBranch = ({ node }: Branch<unknown>): boolean => alwaysRuns(node);

export class ReachingDefinitions<W> {
  private readonly branches = new Map<Node, Branch<W>>();
  private writers: Node[] | undefined;
  private readonly body: Node;
  private readonly isEmpty: boolean;

  constructor(
    scope: Scope,
    events: readonly Event<W>[],
    /** The lists that never run to their end, such as `{ echo failed; exit 1; }`. */
    private readonly deadEnds: ReadonlySet<Node>,
  ) {
    this.body = bodyOf(scope);
    this.isEmpty = events.length === 0;
    for (const event of events) this.grow(event.node).events.push(event);
    for (const { children } of this.branches.values())
      if (children.length > 1) children.sort((a, b) => a.order - b.order);
  }

  /** What has been written since the scope began, when `node` is about to run. */
  before(node: Node): Effect<W> {
    let effect: Effect<W> = NOTHING;
    if (this.isEmpty) return effect;
    for (let child = node; child !== this.body && !effect.kills;) {
      const { parent } = child;
      if (!parent) break;
      const branch = this.branches.get(parent);
      if (branch?.children.length) effect = sequenced(effect, this.beforeChild(branch, child));
      child = parent;
    }
    return effect;
  }

  /** What running the whole scope writes, however it ends. */
  overall(returns: readonly Node[]): Effect<W> {
    const ways = [this.afterNode(this.body), ...returns.map((command) => this.before(command))];
    const kills = ways.every((way) => way.kills);
    return merge(ways, kills);
  }

  /** A read that may see the value that the scope began with. */
  get exposedRead(): Node | undefined {
    return this.firstRead(this.at(this.body));
  }

  /** A read that may see the value as `node` leaves it, and whether that value may outlive the scope. */
  readAfter(node: Node): { read?: Node; escapes: boolean } {
    for (let child = node; child !== this.body && child.parent; child = child.parent) {
      const parent = child.parent;
      if (child !== node && isSubshell(child)) return { escapes: false };
      const branch = this.at(parent);
      const next = countBelow(branch.children, order(child) + 1, orderOf);
      const isAlternative =
        (parent.type === "if" && parent.bodies.includes(child as List)) ||
        (child.type === "arm" && !child.fallsThrough);
      const read =
        (isAlternative ? undefined : this.readsFrom(branch)[next]) ??
        (isLoop(parent) ? this.readOnRepeat(parent) : undefined);
      if (read) return { read, escapes: false };
      const mayJump = anyJumps(scriptOf(parent)).has(parent);
      if (parent.type === "list" && !mayJump && this.overwritesFrom(branch, next)) return { escapes: false };
    }
    return { escapes: !isSubshell(this.body) };
  }

  /** The events in a node and below it. */
  eventsIn(node: Node): Event<W>[] {
    const collect = ({ events, children }: Branch<W>): Event<W>[] => [...events, ...children.flatMap(collect)];
    return collect(this.at(node));
  }

  /** The first node that ends within these offsets and writes. */
  writtenBetween(start: number, end: number): Node | undefined {
    this.writers ??= this.eventsIn(this.body)
      .filter(({ writes }) => writes.length > 0)
      .map(({ node }) => node)
      .sort((a, b) => a.end - b.end);
    const first = this.writers[countBelow(this.writers, start + 1, (node) => node.end)];
    return first && first.end <= end ? first : undefined;
  }

  /** The branch of a node, joined to those above it. */
  private grow(node: Node): Branch<W> {
    let branch = this.branches.get(node);
    if (branch) return branch;
    this.branches.set(node, (branch = bareBranch(node)));
    if (node !== this.body && node.parent) this.grow(node.parent).children.push(branch);
    return branch;
  }

  /** The branch of a node. One with no event at or below it gets an empty branch, not linked to its parent. */
  private at(node: Node): Branch<W> {
    let branch = this.branches.get(node);
    if (!branch) this.branches.set(node, (branch = bareBranch(node)));
    return branch;
  }

  private overwritesFrom({ children }: Branch<W>, index: number): boolean {
    return children.slice(index, index + MAX_WRITES).some((sibling) => this.after(sibling).kills);
  }

  private readOnRepeat(loop: Loop): Node | undefined {
    const hasEvents = (node: Node): boolean => this.at(node).events.length > 0;
    if (loop.type === "while") return this.firstRead(this.at(loop));
    if (loop.type === "for") return hasEvents(loop.variable) ? undefined : this.firstRead(this.at(loop.body));
    return hasEvents(loop.word) ? loop.word : this.firstRead(this.at(loop.body));
  }

  private firstRead(branch: Branch<W>): Node | undefined {
    const { node, events } = branch;
    // In `for ((i = 0; i < n; i++))`, the first thing that happens to `i` is a write.
    const isOverwritten = events[0]?.kills === true && !events[0].read && node.parent?.type === "counting-for";
    return this.readsFrom(branch)[0] ?? (isOverwritten ? undefined : firstOf(events, ({ read }) => read));
  }

  private readsFrom(branch: Branch<W>): (Node | undefined)[] {
    if (branch.reads) return branch.reads;
    const { node, children } = branch;
    const reads = new Array<Node | undefined>(children.length + 1).fill(undefined);
    for (let index = children.length - 1; index >= 0; index--) {
      const child = children[index] as Branch<W>;
      const isLoopVariable = node.type === "for" && node.variable === child.node;
      const shields = isLoopVariable || (runsInOrder(node) && alwaysRuns(child.node) && this.after(child).kills);
      reads[index] = this.firstRead(child) ?? (shields ? undefined : reads[index + 1]);
    }
    return (branch.reads = reads);
  }

  private beforeChild(branch: Branch<W>, child: Node): Effect<W> {
    const { node: parent, children } = branch;
    const count = countBelow(children, order(child), orderOf);
    if (parent.type === "list") return count === 0 ? NOTHING : (this.prefixEffects(branch)[count - 1] ?? NOTHING);
    const entering = count > 0 && runsInOrder(parent) ? this.onTheWay(parent, children.slice(0, count)) : NOTHING;
    const repeats = isLoop(parent) && (child === parent.body || (parent.type !== "for" && child.type !== "redirect"));
    if (!repeats || (entering.kills && parent.type !== "counting-for")) return entering;
    return merge([entering, this.repeated(branch)], entering.kills);
  }

  /** What the `earlier` children of a node may have written when a later child starts. */
  private onTheWay(parent: Node, earlier: Branch<W>[]): Effect<W> {
    switch (parent.type) {
      case "if":
        return this.sequence(
          earlier.filter(({ node }) => !parent.bodies.includes(node as List)),
          ({ node }) => node.type === "list",
        );
      case "case": {
        const fallsThrough = parent.arms.some((arm) => arm.fallsThrough);
        return this.sequence(fallsThrough ? earlier : earlier.filter(({ node }) => node.type !== "arm"));
      }
      case "for":
        return this.sequence(earlier, ({ node }) => node !== parent.body);
      case "chain":
        return this.sequence(earlier, parent.operators.includes("||") ? alwaysRunsBranch : () => true);
      default:
        return this.sequence(earlier);
    }
  }

  private prefixEffects(list: Branch<W>): Effect<W>[] {
    if (list.prefixes) return list.prefixes;
    let effect: Effect<W> = NOTHING;
    return (list.prefixes = list.children.map((item) => (effect = sequenced(this.after(item), effect))));
  }

  private sequence(branches: readonly Branch<W>[], isCertain = alwaysRunsBranch): Effect<W> {
    let effect: Effect<W> = NOTHING;
    for (const branch of branches) {
      const own = this.after(branch);
      effect = sequenced(own.kills && !isCertain(branch) ? { writes: own.writes, kills: false } : own, effect);
    }
    return effect;
  }

  private repeated(loop: Branch<W>): Effect<W> {
    if (loop.leftovers) return loop.leftovers;
    const effects = loop.children.flatMap((part) => [this.after(part), this.atJumps(part)]);
    return (loop.leftovers = merge(effects, false));
  }

  /** The writes in a branch that may be the latest at a `break` or a `continue` in it. */
  private atJumps(branch: Branch<W>): Effect<W> {
    const { node, events, children } = branch;
    const holders = loopJumps(scriptOf(node));
    if (isSubshell(node) || !holders.has(node)) return NOTHING;
    const inner = children.map((child) => this.atJumps(child));
    if (node.type === "list") {
      const jumping = node.items.filter((item) => holders.has(item));
      return merge([...jumping.map((item) => this.beforeChild(branch, item)), ...inner], false);
    }
    // No jump of the same `if` or `case` follows the end of one of its branches.
    const isLast = ({ node: child }: Branch<W>): boolean =>
      (child.type === "arm" && !child.fallsThrough) || (node.type === "if" && node.bodies.includes(child as List));
    const passed = children.filter((child) => !isLast(child)).map((child) => this.after(child));
    return merge([...events, ...passed, ...inner], false);
  }

  private after(branch: Branch<W>): Effect<W> {
    return (branch.effect ??= isSubshell(branch.node) ? NOTHING : this.effectOf(branch));
  }

  private afterNode(node: Node): Effect<W> {
    return this.after(this.at(node));
  }

  private effectOf(branch: Branch<W>): Effect<W> {
    const { node, children } = branch;
    switch (node.type) {
      case "list":
        if (this.deadEnds.has(node)) return UNREACHABLE;
        return children.length === 0 ? NOTHING : (this.prefixEffects(branch).at(-1) ?? NOTHING);
      case "arm":
      case "group":
        return this.afterNode(node.body);
      case "if":
        return this.choice(node.bodies, node.bodies.length > node.conditions.length, children);
      case "case": {
        const hasDefault = node.arms.some(({ patterns }) => patterns.some((pattern) => bareText(pattern) === "*"));
        return this.choice(node.arms, hasDefault, children);
      }
      case "chain": {
        const { items, operators } = node;
        // `test && x=1 || x=2` writes on either path.
        const isEither =
          operators.length === 2 &&
          operators.join() === "&&,||" &&
          items.slice(1).every((item) => this.afterNode(item).kills);
        return merge([this.sequence(children)], isEither || this.afterNode(items[0] as Node).kills);
      }
      case "for":
      case "while":
      case "counting-for": {
        const isCertain = (child: Node): boolean =>
          alwaysRuns(child) ||
          (node.type === "for" &&
            child === node.variable &&
            (node.items ?? []).some((item) => literal(item) !== undefined));
        const kills = children.some((child) => isCertain(child.node) && this.after(child).kills);
        return merge([this.repeated(branch)], kills);
      }
      default:
        return branch.events.reduce<Effect<W>>((effect, event) => sequenced(event, effect), this.sequence(children));
    }
  }

  private choice(options: readonly Node[], areExhaustive: boolean, children: readonly Branch<W>[]): Effect<W> {
    // A branch with no event stops the kill, unless it never ends: `if c; then x=1; else exit; fi` kills.
    const eventful = children.filter(({ node }) => options.includes(node));
    const effects = eventful.map((option) => this.after(option));
    const kills =
      areExhaustive && effects.every(({ kills }) => kills) && options.every((option) => this.afterNode(option).kills);
    return sequenced(merge(effects, kills), this.sequence(children.filter((child) => !eventful.includes(child))));
  }
}
