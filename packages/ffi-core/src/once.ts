/** Puts off making a value until it is first asked for. Importing the package touches nothing native. */
export function once<Value>(make: () => Value): () => Value {
  let made: Value | undefined;
  return () => {
    made ??= make();
    return made;
  };
}
