# What ADaM says of its standard variables, whichever dataset holds them.
# In a name, xx and zz stand for two digits, y for a number, and -- for a domain. # in a label is that number.

# Identifiers
STUDYID: {label: Study Identifier, type: text, required: true}
USUBJID: {label: Unique Subject Identifier, type: text, required: true}
SUBJID: {label: Subject Identifier for the Study, type: text}
SITEID: {label: Study Site Identifier, type: text}
SITEGRy: {label: "Pooled Site Group #", type: text}
REGIONy: {label: "Geographic Region #", type: text}
ASEQ: {label: Analysis Sequence Number, type: integer}
--SEQ: {label: Sequence Number, type: float}
SRCDOM: {label: Source Data, type: text}
SRCVAR: {label: Source Variable, type: text}
SRCSEQ: {label: Source Sequence Number, type: float}
SRCRECS: {label: Source Records, type: text}

# Subjects
AGE: {label: Age, type: float}
AGEU: {label: Age Units, type: text}
AAGE: {label: Analysis Age, type: float}
AAGEU: {label: Analysis Age Unit, type: text}
AGEGRy: {label: "Pooled Age Group #", type: text}
AGEGRyN: {label: "Pooled Age Group # (N)", type: integer}
SEX: {label: Sex, type: text}
RACE: {label: Race, type: text}
RACEN: {label: Race (N), type: integer}
RACEGRy: {label: "Pooled Race Group #", type: text}
ETHNIC: {label: Ethnicity, type: text}
COUNTRY: {label: Country, type: text}
BRTHDT: {label: Date of Birth, type: date}
BRTHDTF: {label: Date of Birth Imputation Flag, type: text, codelist: DATEFL}
HEIGHTBL: {label: Baseline Height (cm), type: float}
WEIGHTBL: {label: Baseline Weight (kg), type: float}
BMIBL: {label: Baseline BMI (kg/m^2), type: float}
SCRNFL: {label: Screened Population Flag, type: text, codelist: NY, required: true}
ENRLFL: {label: Enrolled Population Flag, type: text, codelist: NY, required: true}
RANDFL: {label: Randomized Population Flag, type: text, codelist: NY, required: true}
ITTFL: {label: Intent-To-Treat Population Flag, type: text, codelist: NY, required: true}
FASFL: {label: Full Analysis Set Population Flag, type: text, codelist: NY, required: true}
SAFFL: {label: Safety Population Flag, type: text, codelist: NY, required: true}
PPROTFL: {label: Per-Protocol Population Flag, type: text, codelist: NY, required: true}
COMPLFL: {label: Completers Population Flag, type: text, codelist: NY, required: true}
PKFL: {label: Pharmacokinetic Population Flag, type: text, codelist: NY, required: true}
RANDDT: {label: Date of Randomization, type: date}
RFICDT: {label: Date of Informed Consent, type: date}
EOSSTT: {label: End of Study Status, type: text, codelist: SBJTSTAT}
EOSDT: {label: End of Study Date, type: date}
DCSREAS: {label: Reason for Discontinuation from Study, type: text}
DCSREASP: {label: Reason Spec for Discont from Study, type: text}
EOTSTT: {label: End of Treatment Status, type: text, codelist: SBJTSTAT}
EOTDT: {label: End of Treatment Date, type: date}
DCTREAS: {label: Reason for Discontinuation of Treatment, type: text}
DTHFL: {label: Subject Death Flag, type: text}
DTHDT: {label: Date of Death, type: date}
DTHDTF: {label: Date of Death Imputation Flag, type: text, codelist: DATEFL}
DTHCAUS: {label: Cause of Death, type: text}
LSTALVDT: {label: Date Last Known Alive, type: date}

# Treatment
ARM: {label: Description of Planned Arm, type: text}
ACTARM: {label: Description of Actual Arm, type: text}
TRTxxP: {label: "Planned Treatment for Period #", type: text}
TRTxxPN: {label: "Planned Treatment for Period # (N)", type: float}
TRTxxA: {label: "Actual Treatment for Period #", type: text}
TRTxxAN: {label: "Actual Treatment for Period # (N)", type: float}
TRTSEQP: {label: Planned Sequence of Treatments, type: text}
TRTSEQA: {label: Actual Sequence of Treatments, type: text}
TRTP: {label: Planned Treatment, type: text}
TRTPN: {label: Planned Treatment (N), type: float}
TRTA: {label: Actual Treatment, type: text}
TRTAN: {label: Actual Treatment (N), type: float}
TRTSDT: {label: Date of First Exposure to Treatment, type: date}
TRTSDTM: {label: Datetime of First Exposure to Treatment, type: datetime}
TRTSDTF: {label: Date of First Exposure Imput. Flag, type: text, codelist: DATEFL}
TRTSTMF: {label: Time of First Exposure Imput. Flag, type: text, codelist: TIMEFL}
TRTEDT: {label: Date of Last Exposure to Treatment, type: date}
TRTEDTM: {label: Datetime of Last Exposure to Treatment, type: datetime}
TRTEDTF: {label: Date of Last Exposure Imput. Flag, type: text, codelist: DATEFL}
TRTETMF: {label: Time of Last Exposure Imput. Flag, type: text, codelist: TIMEFL}
TRTDURD: {label: Total Treatment Duration (Days), type: integer}
TRxxSDT: {label: "Date of First Exposure in Period #", type: date}
TRxxSDTM: {label: "Datetime of First Exposure in Period #", type: datetime}
TRxxEDT: {label: "Date of Last Exposure in Period #", type: date}
TRxxEDTM: {label: "Datetime of Last Exposure in Period #", type: datetime}
APxxSDT: {label: "Period # Start Date", type: date}
APxxSDTM: {label: "Period # Start Datetime", type: datetime}
APxxEDT: {label: "Period # End Date", type: date}
APxxEDTM: {label: "Period # End Datetime", type: datetime}
DOSEP: {label: Planned Treatment Dose, type: float}
DOSEA: {label: Actual Treatment Dose, type: float}
DOSEU: {label: Treatment Dose Units, type: text}

# Timing
ADT: {label: Analysis Date, type: date}
ATM: {label: Analysis Time, type: time}
ADTM: {label: Analysis Datetime, type: datetime}
ADY: {label: Analysis Relative Day, type: integer}
ADTF: {label: Analysis Date Imputation Flag, type: text, codelist: DATEFL}
ATMF: {label: Analysis Time Imputation Flag, type: text, codelist: TIMEFL}
ASTDT: {label: Analysis Start Date, type: date}
ASTTM: {label: Analysis Start Time, type: time}
ASTDTM: {label: Analysis Start Datetime, type: datetime}
ASTDY: {label: Analysis Start Relative Day, type: integer}
ASTDTF: {label: Analysis Start Date Imputation Flag, type: text, codelist: DATEFL}
ASTTMF: {label: Analysis Start Time Imputation Flag, type: text, codelist: TIMEFL}
AENDT: {label: Analysis End Date, type: date}
AENTM: {label: Analysis End Time, type: time}
AENDTM: {label: Analysis End Datetime, type: datetime}
AENDY: {label: Analysis End Relative Day, type: integer}
AENDTF: {label: Analysis End Date Imputation Flag, type: text, codelist: DATEFL}
AENTMF: {label: Analysis End Time Imputation Flag, type: text, codelist: TIMEFL}
ADURN: {label: Analysis Duration (N), type: float}
ADURU: {label: Analysis Duration Units, type: text}
VISIT: {label: Visit Name, type: text}
VISITNUM: {label: Visit Number, type: float}
AVISIT: {label: Analysis Visit, type: text}
AVISITN: {label: Analysis Visit (N), type: float}
ATPT: {label: Analysis Timepoint, type: text}
ATPTN: {label: Analysis Timepoint (N), type: float}
ATPTREF: {label: Analysis Timepoint Reference, type: text}
APHASE: {label: Phase, type: text}
APHASEN: {label: Phase (N), type: integer}
APERIOD: {label: Period, type: integer}
APERSDT: {label: Period Start Date, type: date}
APERSDTM: {label: Period Start Datetime, type: datetime}
APEREDT: {label: Period End Date, type: date}
AWRANGE: {label: Analysis Window Valid Relative Range, type: text}
AWTARGET: {label: Analysis Window Target, type: float}
AWTDIFF: {label: Analysis Window Diff from Target, type: float}
AWLO: {label: Analysis Window Beginning Timepoint, type: float}
AWHI: {label: Analysis Window Ending Timepoint, type: float}
AWU: {label: Analysis Window Unit, type: text}

# Parameters and values
PARAM: {label: Parameter, type: text, required: true}
PARAMCD: {label: Parameter Code, type: text, required: true}
PARAMN: {label: Parameter (N), type: integer}
PARCATy: {label: "Parameter Category #", type: text}
PARCATyN: {label: "Parameter Category # (N)", type: integer}
AVAL: {label: Analysis Value, type: float}
AVALC: {label: Analysis Value (C), type: text}
AVALU: {label: Analysis Value Unit, type: text}
AVALCATy: {label: "Analysis Value Category #", type: text}
AVALCAyN: {label: "Analysis Value Category # (N)", type: integer}
BASE: {label: Baseline Value, type: float}
BASEC: {label: Baseline Value (C), type: text}
BASECATy: {label: "Baseline Category #", type: text}
BASECAyN: {label: "Baseline Category # (N)", type: integer}
BASETYPE: {label: Baseline Type, type: text}
CHG: {label: Change from Baseline, type: float}
CHGCATy: {label: "Change from Baseline Category #", type: text}
CHGCATyN: {label: "Change from Baseline Category # (N)", type: integer}
PCHG: {label: Percent Change from Baseline, type: float}
PBASE: {label: Percent of Baseline, type: float}
R2BASE: {label: Ratio to Baseline, type: float}
R2ANRLO: {label: Ratio of Analysis Val compared to ANRLO, type: float}
R2ANRHI: {label: Ratio of Analysis Val compared to ANRHI, type: float}
R2AyLO: {label: "Ratio to Analysis Range # Lower Limit", type: float}
R2AyHI: {label: "Ratio to Analysis Range # Upper Limit", type: float}
SHIFTy: {label: "Shift #", type: text}
CRITy: {label: "Analysis Criterion #", type: text}
CRITyFL: {label: "Criterion # Evaluation Result Flag", type: text, codelist: NY}
CRITyFN: {label: "Criterion # Evaluation Result Flag (N)", type: integer}
DTYPE: {label: Derivation Type, type: text}
ANRLO: {label: Analysis Normal Range Lower Limit, type: float}
ANRHI: {label: Analysis Normal Range Upper Limit, type: float}
ANRIND: {label: Analysis Reference Range Indicator, type: text, codelist: NRIND}
BNRIND: {label: Baseline Reference Range Indicator, type: text}
AyLO: {label: "Analysis Range # Lower Limit", type: float}
AyHI: {label: "Analysis Range # Upper Limit", type: float}
AyIND: {label: "Analysis Range # Indicator", type: text, codelist: NRIND}
ByIND: {label: "Baseline Analysis Range # Indicator", type: text}
ALLOQ: {label: Analysis Lower Limit of Quantitation, type: float}
AULOQ: {label: Analysis Upper Limit of Quantitation, type: float}
LOQIND: {label: Outside Limits of Quantitation, type: text, codelist: LOQIND}
LOQIMPFL: {label: Value Imputed from a Limit Flag, type: text, codelist: YFL}
ATOXGR: {label: Analysis Toxicity Grade, type: text}
ATOXGRL: {label: Analysis Toxicity Grade Low, type: text}
ATOXGRH: {label: Analysis Toxicity Grade High, type: text}
BTOXGR: {label: Baseline Toxicity Grade, type: text}
BTOXGRL: {label: Baseline Toxicity Grade Low, type: text}
BTOXGRH: {label: Baseline Toxicity Grade High, type: text}
ATOXDSCL: {label: Analysis Toxicity Description Low, type: text}
ATOXDSCH: {label: Analysis Toxicity Description High, type: text}

# Record flags
ABLFL: {label: Baseline Record Flag, type: text, codelist: YFL}
APOBLFL: {label: Post-Baseline Record Flag, type: text, codelist: YFL}
ANLzzFL: {label: "Analysis Flag #", type: text, codelist: YFL}
ONTRTFL: {label: On Treatment Record Flag, type: text, codelist: YFL}
LVOTFL: {label: Last Value On Treatment Record Flag, type: text, codelist: YFL}
HYLAWFL: {label: "Possible Hy's Law Case Flag", type: text, codelist: YFL}

# Occurrences
TRTEMFL: {label: Treatment Emergent Analysis Flag, type: text, codelist: YFL}
PREFL: {label: Pre-treatment Flag, type: text, codelist: YFL}
FUPFL: {label: Follow-up Flag, type: text, codelist: YFL}
AOCCFL: {label: 1st Occurrence within Subject Flag, type: text, codelist: YFL}
AOCCSFL: {label: 1st Occurrence of SOC Flag, type: text, codelist: YFL}
AOCCPFL: {label: 1st Occurrence of Preferred Term Flag, type: text, codelist: YFL}
AOCCIFL: {label: 1st Max Sev./Int. Occurrence Flag, type: text, codelist: YFL}
AOCCzzFL: {label: "1st Occurrence # Flag", type: text, codelist: YFL}
ASEV: {label: Analysis Severity/Intensity, type: text, codelist: SEVERITY}
ASEVN: {label: Analysis Severity/Intensity (N), type: integer}
AREL: {label: Analysis Causality, type: text}
CQzzNAM: {label: "Customized Query # Name", type: text}
CQzzCD: {label: "Customized Query # Code", type: integer}
CQzzSC: {label: "Customized Query # Scope", type: text}
CQzzSCN: {label: "Customized Query # Scope (N)", type: integer}
SMQzzNAM: {label: "SMQ # Name", type: text}
SMQzzCD: {label: "SMQ # Code", type: integer}
SMQzzSC: {label: "SMQ # Scope", type: text}
SMQzzSCN: {label: "SMQ # Scope (N)", type: integer}
NDOSES: {label: Number of Doses, type: integer}

# Time to event
STARTDT: {label: Time-to-Event Origin Date for Subject, type: date}
CNSR: {label: Censor, type: integer, required: true}
EVNTDESC: {label: Event or Censoring Description, type: text}

# Pharmacokinetics
FANLDTM: {label: First Datetime of Dose for Analyte, type: datetime}
PCRFTDTM: {label: Reference Datetime of Dose for Analyte, type: datetime}
AFRLT: {label: Act. Rel. Time from Analyte First Dose, type: float}
NFRLT: {label: Nom. Rel. Time from Analyte First Dose, type: float}
ARRLT: {label: Actual Rel. Time from Ref. Dose, type: float}
NRRLT: {label: Nominal Rel. Time from Ref. Dose, type: float}
MRRLT: {label: Modified Rel. Time from Ref. Dose, type: float}
FRLTU: {label: Rel. Time from First Dose Unit, type: text}
RRLTU: {label: Rel. Time from Ref. Dose Unit, type: text}
DOSENUM: {label: Number of the Reference Dose, type: integer}
DOSEDUR: {label: Duration of Treatment Dose (h), type: float}
BLQFL: {label: Below Limit of Quantitation Flag, type: text, codelist: YFL}
ANALYTE: {label: Analyte, type: text}
