// Stands in for the polyfill that app/dashboard.py leaves out, whether or not a component brings its own. Dash needs
// one `await`, compiled to a function that goes on from `context.next` each time that it is called.
window.regeneratorRuntime = {
  mark: (generator) => generator,
  wrap(advance) {
    let done = false;
    const context = { next: 0, stop: () => void (done = true) };
    return { next: () => ({ value: advance(context), done }) };
  },
};
