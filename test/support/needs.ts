/** What `find` gives. If it throws or rejects, the test is skipped with that reason, but on CI it fails. */
export function needs(context, find) {
  const leaveOut = (error) => {
    if (process.env.CI) throw error;
    console.warn(`Left out "${context.task.name}": ${error.message}`);
    return context.skip(error.message);
  };
  try {
    const found = find();
    return found instanceof Promise ? found.catch(leaveOut) : found;
  } catch (error) {
    return leaveOut(error);
  }
}
