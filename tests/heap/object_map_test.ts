import assert from "node:assert/strict";
import fc from "fast-check";
import { ObjectMap } from "../../lib/model/object_map.ts";

Deno.test("an ObjectMap is a Map in insertion order, whatever it held before", () => {
  const map = new ObjectMap();
  const objects = fc.oneof(fc.nat(40), fc.nat(2 ** 26));
  const entries = fc.array(fc.tuple(objects, fc.double()), { maxLength: 100, size: "max" });
  fc.assert(
    fc.property(entries, (entries) => {
      const model = new Map();
      map.clear();
      for (const [x, value] of entries) {
        assert.equal(map.indexOf(x), [...model.keys()].indexOf(x));
        map.set(x, value);
        model.set(x, value);
      }
      assert.deepEqual(map.objects.slice(0, map.size).map((x, i) => [x, map.values[i]]), [
        ...model,
      ]);
    }),
    { seed: 1, numRuns: 100 },
  );
});

Deno.test("an ObjectMap agrees with a Map as it grows and is reused", () => {
  const keys = fc.array(fc.integer({ min: 0, max: 300 }), { maxLength: 200, size: "max" });
  const actual = new ObjectMap();
  fc.assert(
    fc.property(keys, (added) => {
      const expected = new Map();
      actual.clear();
      added.forEach((x, i) => (actual.set(x, i), expected.set(x, i)));
      for (let x = 0; x <= 300; x++) {
        assert.equal(actual.values[actual.indexOf(x)], expected.get(x));
      }
    }),
    { seed: 1 },
  );
});
