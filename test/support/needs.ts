// Tests that need more than Node and one C compiler are left out where that is missing, and say so. On CI they fail.

function leaveOut(what, error) {
  if (process.env.CI) throw error;
  console.warn(`Left out: ${what}: ${error.message}`);
}

function attempt(find, onMissing) {
  try {
    const found = find();
    return found instanceof Promise ? found.catch(onMissing) : found;
  } catch (error) {
    return onMissing(error);
  }
}

/** What `find` gives, or undefined if it throws or rejects. For choosing which tests to declare. */
export const ifInstalled = (find) => attempt(find, (error) => leaveOut("some tests", error));

/** What `find` gives. If it throws or rejects, the running test is skipped. */
export function needs(context, find) {
  return attempt(find, (error) => {
    leaveOut(`"${context.task.name}"`, error);
    return context.skip(error.message);
  });
}
