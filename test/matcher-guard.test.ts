import { expect, test } from "vitest";

test.each([
  ["a field", { message: "other" }, { message: /no page/ }],
  ["a field of a list's item", { faults: [{ why: "other" }] }, { faults: [{ why: /no page/ }] }],
  ["a list's item", ["other"], [/no page/]],
])("a bare RegExp as %s of toMatchObject is an error", (_, actual, expected) => {
  expect(() => expect(actual).toMatchObject(expected)).toThrow("A bare RegExp is no matcher");
});

test("a bare RegExp is an error after `rejects` too", async () => {
  const assertion = expect(Promise.reject(new Error("other"))).rejects.toMatchObject({ message: /no page/ });
  await expect(assertion).rejects.toThrow("A bare RegExp is no matcher");
});

test("a RegExp in expect.stringMatching passes a text that matches, and fails another", () => {
  const expected = { message: expect.stringMatching(/no page/) };
  expect({ message: "the input has no page" }).toMatchObject(expected);
  expect({ message: "other" }).not.toMatchObject(expected);
});
