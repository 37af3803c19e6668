import { setUpNotebooks } from "../setup/index.js";
import { kernelName, runJupyter } from "../setup/jupyter.js";
import { root } from "../setup/paths.mjs";
import { rebuildOnEdit } from "../setup/watch.js";

/** JupyterLab on loopback, behind the random token that it prints. `args` go to JupyterLab. */
export async function lab(args: readonly string[]): Promise<boolean> {
  await setUpNotebooks();
  const stopWatching = rebuildOnEdit();
  const settings = [
    "--ServerApp.ip=127.0.0.1",
    `--ServerApp.root_dir=${root}`,
    // Containers often have no other user.
    "--ServerApp.allow_root=True",
    "--LabApp.default_url=/lab/tree/notebooks",
    `--MappingKernelManager.default_kernel_name=${kernelName}`,
    `--KernelSpecManager.allowed_kernelspecs=${kernelName}`,
    // The versions are pinned, so JupyterLab has no reason to call home.
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
  ];
  const { ok } = await runJupyter("jupyterlab", [...settings, ...args], { foreground: true });
  stopWatching();
  return ok;
}
