# What is expected after a severe burn is recorded here, uncoded, and not as an adverse event.
builder: occurrences
label: Disease-Related Events Analysis Dataset
plan: "7.1"
source: CE
where: CECAT = 'DISEASE RELATED EVENT'
add: [ADURN, ADURU]
