import { describe, expect, test } from "vitest";
import { transforms } from "../../transforms/index.ts";
import { fixtureFiles } from "../support/fixture-files.ts";
import { plan } from "../support/toy-plan.ts";

/** The reasons that fixtures give. One that several transforms share is the same object in each table. */
const shown = new Set(
  fixtureFiles.flatMap(({ folder, fixtures }) =>
    fixtures.flatMap(({ fields }) => {
      const ran = transforms.filter(({ id }) => (fields.transforms ?? folder).includes(id));
      return fields.findings
        .replaceAll(" (wordy)", "")
        .split(", ")
        .flatMap((reason) => ran.map(({ reasons }) => reasons[reason]));
    }),
  ),
);

describe.each(transforms)("$id", (transform) => {
  test.runIf(transform.example)("its example is what it writes", async () => {
    const shebang = "#!/bin/bash\n";
    const { texts } = await plan({ "example.sh": shebang + transform.example.before }, [transform]);
    expect(texts["example.sh"]).toBe(shebang + transform.example.after);
  });

  test("each of its reasons has a fixture", () => {
    expect(Object.keys(transform.reasons).filter((id) => !shown.has(transform.reasons[id]))).toEqual([]);
  });
});
