// Node has it from 20.4, under this name.
(Symbol as { dispose?: symbol }).dispose ??= Symbol.for("nodejs.dispose");
