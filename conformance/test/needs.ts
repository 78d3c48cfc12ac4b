/** What `find` gives. If it throws, the test is skipped with that reason, but on CI it fails. */
export function needs(context, find) {
  try {
    return find();
  } catch (error) {
    if (process.env.CI) throw error;
    console.warn(`Left out "${context.task.name}": ${error.message}`);
    return context.skip(error.message);
  }
}
