import type { Script } from "../syntax/script.ts";

/** Remembers an answer for as long as the script's tree lives. */
export function perScript<T extends object>(compute: (script: Script) => T): (script: Script) => T {
  const answers = new WeakMap<Script, T>();
  return (script) => {
    let answer = answers.get(script);
    if (!answer) answers.set(script, (answer = compute(script)));
    return answer;
  };
}
