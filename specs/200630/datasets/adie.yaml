builder: other
label: Eligibility Criteria Not Met
structure: One record per subject per criterion not met
plan: "4.1"
source: IE
keys: [STUDYID, USUBJID, IESEQ]
keep: [STUDYID, USUBJID, IESEQ, IECAT, IETESTCD, IETEST, IEDTC]
