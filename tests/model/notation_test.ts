import assert from "node:assert/strict";
import fc from "fast-check";
import { objectsOf } from "../../lib/model/program.ts";
import { formatProgram, formatSchedule, parseProgram, parseSchedule } from "../../mod.ts";
import { scheduled } from "../arbitraries.ts";

Deno.test("a program has processes, transactions and operations", () => {
  assert.deepEqual(parseProgram("r(Z) w(X,1) | - | w(Z,-2.5) ; r(X)"), [
    [[{ kind: "read", object: "Z" }, { kind: "write", object: "X", value: 1 }]],
    [],
    [[{ kind: "write", object: "Z", value: -2.5 }], [{ kind: "read", object: "X" }]],
  ]);
});

Deno.test("spacing and the letter case of operations do not matter", () => {
  assert.deepEqual(
    parseProgram(" R( X ),Write(X , 1)|\r\nr(Y)"),
    parseProgram("r(X) w(X,1) | r(Y)"),
  );
  assert.deepEqual(parseSchedule("1 X 4, 2\t3×2", 3), parseSchedule("1x4 2 3x2", 3));
});

Deno.test("programs and schedules parse back from their text", () => {
  fc.assert(
    fc.property(scheduled(), ([program, schedule]) => {
      assert.deepEqual(parseProgram(formatProgram(program)), program);
      assert.deepEqual(parseSchedule(formatSchedule(schedule), program.length), schedule);
    }),
    { seed: 1 },
  );
});

Deno.test("a malformed program is refused with its place", () => {
  assert.throws(() => parseProgram("r(X) w(Y) | r(X)"), {
    message: "program, column 9: expected a comma and the value to write, as in w(Y,1)\n" +
      "  r(X) w(Y) | r(X)\n" +
      "          ^",
  });
  for (
    const [text, column] of [["", 1], ["r(X) |", 7], ["r(X) ;; r(Y)", 7], ["r(1)", 3], [
      "w(X,1e99)",
      5,
    ]]
  ) {
    assert.throws(() => parseProgram(text), { message: new RegExp(`column ${column}:`) });
  }
  assert.throws(() => parseProgram("-|".repeat(5000)), /more than 4096 processes/);
});

Deno.test("a malformed schedule is refused with its place", () => {
  assert.throws(() => parseSchedule("1x2 3", 2), /column 5: there is no process 3/);
  assert.throws(() => parseSchedule("0", 2), /column 1: there is no process 0/);
  assert.throws(() => parseSchedule("1x", 2), /column 3: expected a number of steps/);
  assert.throws(() => parseSchedule("1x99999999999", 2), /column 3: a turn has 1 to/);
});

Deno.test("t-objects are indexed in natural order", () => {
  assert.deepEqual(objectsOf(parseProgram("r(Z) r(X10) r(X2) r(X) r(Z)")), ["X", "X2", "X10", "Z"]);
});
