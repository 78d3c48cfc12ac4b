// Declarations that the metadata has wrong, as `npm run win32-proof` found them. They are mended as it is loaded.
import { alternativesOf } from "../../glob.ts";
import { type Aggregate, type Field, nameOf, type TypeReference } from "./schema.ts";

/** By the right type: members as `record.member`, and parameters as `function(parameter)`. */
const types: Readonly<Record<string, string>> = {
  Byte: `LOGFONT{A,W}.lf{CharSet,OutPrecision,ClipPrecision,Quality,PitchAndFamily},XINPUT_CAPABILITIES.{Type,SubType},
    XINPUT_BATTERY_INFORMATION.Battery{Type,Level},XInputGetBatteryInformation(devType)`,
  UInt16:
    "LZOpenFile{A,W}(wStyle),DeviceCapabilities{A,W}(fwCapability),ImageDirectoryEntryToData{,Ex}(DirectoryEntry)",
  Int32: "DescribePixelFormat(iPixelFormat)",
  UInt32: "{,Sasl}InitializeSecurityContext{A,W}(fContextReq),{,Sasl}AcceptSecurityContext(fContextReq)",
  "UInt16*": "CreateFileTransacted{A,W}(pusMiniVersion)",
  "Void*": "RPC_DISPATCH_TABLE.DispatchTable",
  "DNS_RECORDW*":
    "DNS_QUERY_RESULT.pQueryRecords,DnsModifyRecordsInSet_W(p{Add,Delete}Records),DnsReplaceRecordSetW(pReplaceSet)",
  "DNS_RECORDW**": "DnsQuery_W(ppQueryResults),DnsExtractRecordsFromMessage_W(ppRecord)",
  IShellLinkW: "SHARDAPPIDINFOLINK.psl",
  UiaProviderCallback: "UiaRegisterProviderCallback(pCallback)",
  UiaEventCallback: "UiaAddEvent(pCallback)",
  "LOGFONTW*": "IDWriteGdiInterop1.GetMatchingFontsByLOGFONT(logFont)",
  "COMPATIBILITY_CONTEXT_ELEMENT[]": "ACTIVATION_CONTEXT_COMPATIBILITY_INFORMATION.Elements",
  SPNOTIFYCALLBACK:
    "ISpNotifySource.SetNotifyCallbackFunction(pfnCallback),ISpNotifyTranslator.InitCallback(pfnCallback)",
};

/** The metadata took these from a branch of their header that is for an older Windows, or from another header. */
export const constants: Readonly<Record<string, number | string>> = {
  ...{ WINVER: 0xa00, SOMAXCONN: 0x7fffffff, TOKEN_ALL_ACCESS: 0xf01ff, GW_MAX: 6, SM_CMETRICS: 97 },
  ...{ QS_INPUT: 0x1c07, QS_ALLEVENTS: 0x1cbf, QS_ALLINPUT: 0x1cff, PM_QS_INPUT: 0x1c070000, PSH_WIZARD97: 0x1000000 },
  ...{
    HOTKEYF_EXT: 8,
    ACCESS_ALL: 0x7f,
    D3DFVF_POSITION_MASK: 0x400e,
    D3DFVF_RESERVED2: 0x6000,
    STGOPTIONS_VERSION: 2,
  },
  ...{ MDMSPKR_OFF: 0, MDMSPKR_DIAL: 1, MDMSPKR_ON: 2, MDMSPKR_CALLSETUP: 3, CM_GETIDLIST_FILTER_BITS: 0x100003ff },
  ...{ SQL_UNICODE: -8, SQL_UNICODE_CHAR: -8, SQL_UNICODE_VARCHAR: -9, SQL_UNICODE_LONGVARCHAR: -10 },
  ...Object.fromEntries([
    ..."YEAR MONTH DAY HOUR MINUTE SECOND YEAR_TO_MONTH DAY_TO_HOUR DAY_TO_MINUTE DAY_TO_SECOND HOUR_TO_MINUTE HOUR_TO_SECOND MINUTE_TO_SECOND"
      .split(" ")
      .flatMap((unit, index) => [`SQL_INTERVAL_${unit}`, `SQL_C_INTERVAL_${unit}`].map((name) => [name, 101 + index])),
    ...["All", "Default", "Local", "System"].map((it) => [`SCARD_${it.toUpperCase()}_READERS`, `SCard$${it}Readers\0`]),
  ]),
};

/** Records that start with a shorter version of themselves. Its size member must hold the size of the whole. */
const extended = "MONITORINFOEX{A,W},BIND_OPTS{2,3},PARAFORMAT2,CHARFORMAT2{A,W}";

/** By the DLL that the metadata names: the one that a desktop program must load. */
export const libraries: Readonly<Record<string, string>> = { "xinputuap.dll": "xinput1_4.dll" };

function referenceTo(text: string): TypeReference {
  if (text.endsWith("*")) return { Kind: "PointerTo", Child: referenceTo(text.slice(0, -1)) };
  if (text.endsWith("[]")) return { Kind: "Array", Child: referenceTo(text.slice(0, -2)), Shape: null };
  return /^(Void|Byte|U?Int\d+)$/.test(text) ? { Kind: "Native", Name: text } : { Kind: "ApiRef", Name: text, Api: "" };
}

/** A record, a function or an `Interface.Method`, open to change. */
export interface Holder {
  readonly Fields?: Field[];
  readonly Params?: Field[];
  readonly NestedTypes?: Aggregate[];
}

export function correctFields(holdersOf: (name: string) => Holder[]): void {
  for (const [type, places] of Object.entries(types)) {
    for (const place of alternativesOf(places)) {
      const [, owner = "", name] = /^(.*)[.(](\w+)\)?$/.exec(place) ?? [];
      for (const { Params = [], Fields = Params } of holdersOf(owner)) {
        const index = Fields.findIndex(({ Name }) => Name === name);
        if (index >= 0) Fields[index] = { ...(Fields[index] as Field), Type: referenceTo(type) };
      }
    }
  }
  for (const name of alternativesOf(extended)) {
    for (const { Fields = [], NestedTypes } of holdersOf(name)) {
      const [base] = Fields[0] ? holdersOf(nameOf(Fields[0].Type)) : [];
      if (!base?.Fields) continue;
      // C++, in which the rich edit control is written, puts a derived record's members after its base's padding.
      const padding = name.startsWith("CHARFORMAT")
        ? [{ Name: "wPadding", Type: referenceTo("UInt16"), Attrs: [] }]
        : [];
      Fields.splice(0, 1, ...base.Fields, ...padding);
      NestedTypes?.push(...(base.NestedTypes ?? []).filter(({ Name }) => NestedTypes.every((it) => it.Name !== Name)));
    }
  }
}
