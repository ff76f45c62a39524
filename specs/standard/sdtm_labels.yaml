# Labels for SDTM variables whose file has none, as CSV does not. -- stands for a domain's two letters.
DOMAIN: Domain Abbreviation
RFSTDTC: Subject Reference Start Date/Time
RFENDTC: Subject Reference End Date/Time
RFXSTDTC: Date/Time of First Study Treatment
RFXENDTC: Date/Time of Last Study Treatment
RFICDTC: Date/Time of Informed Consent
RFPENDTC: Date/Time of End of Participation
DTHDTC: Date/Time of Death
DTHFL: Subject Death Flag
BRTHDTC: Date/Time of Birth
COUNTRY: Country
ETHNIC: Ethnicity
ARMCD: Planned Arm Code
ACTARMCD: Actual Arm Code
VISIT: Visit Name
VISITNUM: Visit Number
VISITDY: Planned Study Day of Visit
EPOCH: Epoch
AETERM: Reported Term for the Adverse Event
AEDECOD: Dictionary-Derived Term
AESTDTC: Start Date/Time of Adverse Event
AEENDTC: End Date/Time of Adverse Event
AESER: Serious Event
AEREL: Causality
AEACN: Action Taken with Study Treatment
AEOUT: Outcome of Adverse Event
AESDTH: Results in Death
AESLIFE: Is Life Threatening
AESHOSP: Requires or Prolongs Hospitalization
AESDISAB: Persist or Signif Disability/Incapacity
AESCONG: Congenital Anomaly or Birth Defect
AESMIE: Other Medically Important Serious Event
CMTRT: Reported Name of Drug, Med, or Therapy
CMDECOD: Standardized Medication Name
CMCLAS: Medication Class
MHTERM: Reported Term for the Medical History
--SEQ: Sequence Number
--GRPID: Group ID
--SPID: Sponsor-Defined Identifier
--TERM: Reported Term
--DECOD: Dictionary-Derived Term
--BODSYS: Body System or Organ Class
--SOC: Primary System Organ Class
--HLGT: High Level Group Term
--HLT: High Level Term
--LLT: Lowest Level Term
--SEV: Severity/Intensity
--TOXGR: Standard Toxicity Grade
--TRT: Name of Treatment
--INDC: Indication
--DOSE: Dose
--DOSU: Dose Units
--DOSFRM: Dose Form
--DOSFRQ: Dosing Frequency per Interval
--ROUTE: Route of Administration
--CAT: Category
--SCAT: Subcategory
--TESTCD: Short Name of Test or Examination
--TEST: Name of Test or Examination
--ORRES: Result or Finding in Original Units
--ORRESU: Original Units
--STRESC: Character Result/Finding in Std Format
--STRESN: Numeric Result/Finding in Standard Units
--STRESU: Standard Units
--STNRLO: Reference Range Lower Limit-Std Units
--STNRHI: Reference Range Upper Limit-Std Units
--NRIND: Reference Range Indicator
--STAT: Completion Status
--REASND: Reason Not Done
--SPEC: Specimen Type
--POS: Position of Subject
--BLFL: Baseline Flag
--TPT: Planned Time Point Name
--TPTNUM: Planned Time Point Number
--DTC: Date/Time of Collection
--STDTC: Start Date/Time of Observation
--ENDTC: End Date/Time of Observation
--DY: Study Day of Collection
--STDY: Study Day of Start of Observation
--ENDY: Study Day of End of Observation
--ENRF: End Relative to Reference Period
