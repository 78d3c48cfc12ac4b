// Gives each part of a macro its C type, and turns the whole into a closure.
import { Fault } from "../fault.ts";
import { show } from "../show.ts";
import {
  type Arithmetic,
  binaryOperation,
  commonType,
  conversion,
  isArithmetic,
  isComparison,
  isFloating,
  type Numeric,
  shift,
  unaryOperation,
} from "./arithmetic.ts";
import { type Expression, partsOf, type ValueType } from "./parse.ts";

type Run<Value = unknown> = (args: readonly unknown[]) => Value;

export interface Compiled {
  readonly type: ValueType;
  readonly run: Run;
  /** It is the constant 0, which C also takes for a pointer. */
  readonly isNull?: boolean | undefined;
}

export interface Surroundings {
  readonly parameters: readonly ValueType[];
  call(callee: string, args: readonly Compiled[]): Compiled;
}

const isPointer = (type: ValueType): boolean => type === "void *" || type === "char *";

function arithmeticType({ type }: Compiled): Arithmetic {
  if (isArithmetic(type)) return type;
  throw new Fault(`it computes with ${isPointer(type) ? "a pointer" : type === "void" ? "void" : "a record"}`);
}

function addressIn(pointer: unknown): bigint {
  const address = pointer === null ? 0n : ((pointer as { address?: unknown })?.address ?? pointer);
  if (typeof address === "bigint") return address;
  throw new Fault(`expected an address, got ${show(pointer)}`);
}

function condition(operand: Compiled): Run<boolean> {
  const { run } = operand;
  if (!isPointer(operand.type)) arithmeticType(operand);
  return (args) => {
    const value = run(args);
    return value !== 0 && value !== 0n && value !== null;
  };
}

const truthValue = (test: Run<boolean>): Compiled => ({ type: "int", run: (args) => (test(args) ? 1 : 0) });

/** C's cast. A pointer stays the JavaScript value that it was, so a Block or a string can go through one. */
export function converted(operand: Compiled, type: ValueType): Compiled {
  const { run, isNull } = operand;
  if (type === operand.type) return operand;
  if (type === "void") return { type, run: (args) => void run(args) };
  if (isPointer(operand.type)) {
    if (isPointer(type)) return { type, run, isNull };
    if (type === "_Bool") return { ...truthValue(condition(operand)), type };
    if (operand.type === "char *") throw new Fault("it computes with the address of a string");
    return converted({ type: "uint64_t", run: (args) => addressIn(run(args)) }, type);
  }
  const from = arithmeticType(operand);
  if (isArithmetic(type)) {
    const convert = conversion(from, type);
    return { type, run: (args) => convert(run(args) as Numeric), isNull: isNull && !isFloating(type) };
  }
  if (!isPointer(type) || isFloating(from)) throw new Fault(`it takes a ${from} for a ${type}`);
  const address = converted(operand, "uint64_t").run;
  return { type, run: (args) => address(args) || null, isNull };
}

const numberAs = (operand: Compiled, type: Arithmetic): Run<Numeric> => converted(operand, type).run as Run<Numeric>;

function unary(operator: string, operand: Compiled, isConstant: boolean): Compiled {
  if (operator === "!") {
    const test = condition(operand);
    return truthValue((args) => !test(args));
  }
  const type = commonType(arithmeticType(operand));
  const [apply, value] = [unaryOperation(operator, type, isConstant), numberAs(operand, type)];
  return { type, run: (args) => apply(value(args)) };
}

function binary(operator: string, left: Compiled, right: Compiled, isConstant: boolean): Compiled {
  if (operator === ",") {
    const run: Run = (args) => {
      left.run(args);
      return right.run(args);
    };
    return { type: right.type, run };
  }
  if (operator === "&&" || operator === "||") {
    const [first, second] = [condition(left), condition(right)];
    return truthValue(
      operator === "&&" ? (args) => first(args) && second(args) : (args) => first(args) || second(args),
    );
  }
  if ((operator === "==" || operator === "!=") && (left.isNull || right.isNull)) {
    const isSet = condition(left.isNull ? right : left);
    return truthValue(operator === "!=" ? isSet : (args) => !isSet(args));
  }
  const [leftType, rightType] = [arithmeticType(left), arithmeticType(right)];
  const isShift = operator === "<<" || operator === ">>";
  const type = isShift ? commonType(leftType) : commonType(leftType, rightType);
  const apply = isShift ? shift(operator, type, rightType, isConstant) : binaryOperation(operator, type, isConstant);
  const [first, second] = [numberAs(left, type), numberAs(right, isShift ? rightType : type)];
  return { type: isComparison(operator) ? "int" : type, run: (args) => apply(first(args), second(args)) };
}

function typeOfChoice(yes: Compiled, no: Compiled): ValueType {
  if (yes.type === "void" || no.type === "void") return "void";
  if (yes.type === no.type && !isArithmetic(yes.type)) return yes.type;
  if ([yes, no].some(({ type }) => isPointer(type)) && [yes, no].every((it) => it.isNull || isPointer(it.type)))
    return "void *";
  return commonType(arithmeticType(yes), arithmeticType(no));
}

function choice(operand: Compiled, yes: Compiled, no: Compiled): Compiled {
  const type = typeOfChoice(yes, no);
  const [test, first, second] = [condition(operand), converted(yes, type).run, converted(no, type).run];
  return { type, run: (args) => (test(args) ? first(args) : second(args)) };
}

/** Throws a `Fault` for what C would refuse with these types of parameters, and for arithmetic on pointers. */
export function compile(expression: Expression, around: Surroundings): Compiled {
  if (expression.kind === "literal") {
    const { type, value } = expression;
    return { type, run: () => value, isNull: value === 0n || (value === 0 && !isFloating(type)) };
  }
  if (expression.kind === "parameter") {
    const { index } = expression;
    return { type: around.parameters[index] as ValueType, run: (args) => args[index] };
  }
  const operands = expression.operands.map((operand) => compile(operand, around));
  if (expression.kind === "call") return around.call(expression.callee, operands);
  const [first, second, third] = operands as [Compiled, Compiled?, Compiled?];
  if (expression.kind === "cast") return converted(first, expression.type);
  const isConstant = !partsOf(expression).some(({ kind }) => kind === "parameter" || kind === "call");
  if (!second) return unary(expression.operator, first, isConstant);
  return third ? choice(first, second, third) : binary(expression.operator, first, second, isConstant);
}
