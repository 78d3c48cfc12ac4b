// The graph y = Relu(x * x - x) over four floats, as the bytes of an ONNX file. The numbers are onnx.proto's fields.

const varint = (value: number): number[] => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)]);
const number = (field: number, value: number): number[] => [field << 3, ...varint(value)];
const message = (field: number, ...parts: number[][]): number[] => [
  (field << 3) | 2,
  ...varint(parts.flat().length),
  ...parts.flat(),
];
const text = (field: number, value: string): number[] => message(field, [...Buffer.from(value)]);

const node = (operator: string, inputs: string[], output: string): number[] =>
  message(1, ...inputs.map((input) => text(1, input)), text(2, output), text(4, operator));
const fourFloats = (field: number, name: string): number[] =>
  message(field, text(1, name), message(2, message(1, number(1, 1), message(2, message(1, number(1, 4))))));

const nodes = [node("Mul", ["x", "x"], "square"), node("Sub", ["square", "x"], "rest"), node("Relu", ["rest"], "y")];
const graph = message(7, ...nodes, text(2, "tiny"), fourFloats(11, "x"), fourFloats(12, "y"));

export const model = Uint8Array.from([...number(1, 8), ...graph, ...message(8, number(2, 13))]);
