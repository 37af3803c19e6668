// The project's own commands find the kernel here, and so run it on their own Node.
// `npm start` runs a copy of a notebook, in the folder of the original.
process.chdir(process.env.QUASINORM_FOLDER ?? ".");
await import(new URL("../../../../notebooks/kit/dist/kernel/main.js", import.meta.url).href);
