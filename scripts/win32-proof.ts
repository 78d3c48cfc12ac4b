// `npm run win32-proof [-- --metadata DIR]`: imports all of Win32's metadata, has `verify` compare it with MinGW's
// headers as Zig carries them, and sorts the differences. The findings are saved in .cache/win32-proof.json.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkModule } from "@offsetof/toolchain/verify/check";
import { report } from "./win32-differences.ts";

const root = join(import.meta.dirname, "..");
const target = "x86_64-windows-gnu";

/** Headers that compile together as C. Others clash with these, or are for C++ alone. */
const header = `winsock2 ws2tcpip mswsock windows commctrl commdlg richedit richole shellapi shlobj shlwapi shobjidl
propsys propkey propvarutil knownfolders pathcch ole2 olectl oleacc ocidl objsafe docobj exdisp servprov
urlmon iphlpapi icmpapi netioapi ws2spi ws2bth windns lm dsgetdc dsrole ntdsapi winldap activeds
wtsapi32 userenv psapi tlhelp32 dbghelp pdh pdhmsg evntrace evntcons evntprov winevt setupapi cfgmgr32
devpkey dbt winioctl hidsdi winusb powrprof aclapi sddl authz schannel wincred wincrypt bcrypt ncrypt
wintrust softpub mscat cryptuiapi winscard dwmapi uxtheme vssym32 shellscalingapi imm msctf dde ddeml
mmsystem mmreg msacm vfw mmdeviceapi dsound dinput xinput d3d9 dxgi1_6 d3d10_1 d3d11_4 d3d12 d3dcompiler
d2d1 dwrite_3 wincodec wincodecsdk mferror control vfwmsgs uuids wbemidl taskschd mstask netfw
netlistmgr bits wuapi msi msiquery restartmanager virtdisk winspool wlanapi bluetoothapis ras raserror
http fwpmu tapi usp10 icm mlang msxml2 xmllite uiautomation sapi wia sensorsapi thumbcache oledb sql
sqlext comsvcs activscp dispex mshtml mshtmhst wct avrt compressapi winstring roapi htmlhelp
magnification ntsecapi vss`
  .split(/\s/)
  .map((name) => `${name}.h`);

const file = join(root, ".cache", "win32-all.mjs");
const flags = ["--win32", "*", "--target", target, "--output", file, ...process.argv.slice(2)];
execFileSync(process.execPath, [join(root, "dist", "cli.mjs"), "import", ...flags], { stdio: "inherit" });

const options = {
  ...{ header, target, includeDirs: [join(root, ".cache/tools/zig/lib/zig/libc/include/any-windows-any")] },
  defines: ["_WIN32_WINNT=0x0A00", "NTDDI_VERSION=0x0A00000B", "UNICODE", "SECURITY_WIN32", "OEMRESOURCE"],
};
const { results } = checkModule(await import(file), options, console.error);
writeFileSync(join(root, ".cache", "win32-proof.json"), JSON.stringify(results));
console.log(report(results));
