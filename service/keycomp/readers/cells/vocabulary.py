"""The words of headings, in lower case and without accents or punctuation. They only suggest."""

import re

from keycomp.readers.cells.roles import Role
from keycomp.readers.grid import unaccented

UNCERTAINTY = (
    r"(?:unc|uncert|uncertainty|uncertainties|incertitudes?|incertidumbres?|incertezz?as?"
    r"|\w*unsicherheit(?:en)?|неопределенност\w*|不确定度|不確定度|不確かさ)"
)
_OF_WHAT = (
    r"(?:(?:reported|stated|measurement|total|absolute|relative|rel|mean|average|measured) )*"
)
_OF_X = r"(?: (?:of |in )?(?:the )?(?:value|result|measurement|mean|[xydδ] ?i?|i))?"
_STANDARD = r"(?:(?:combined|comb|standard|std|stand) )+"
_OF_TYPE = (
    rf"(?:{_STANDARD})?(?:{UNCERTAINTY} |u )?type ?#"
    rf"(?: {_STANDARD}{UNCERTAINTY}| {UNCERTAINTY})?(?: u ?#?)?|u ?i? ?#"
)

_PART = rf"(?:(?:{UNCERTAINTY}|u|err|error|sigma|σ) ?)?(?:#)(?: (?:{UNCERTAINTY}|u|err|error))?"
_LIMIT = r"(?:limit|bound|value|ci|cl|grenze|limite)"

# A heading that is one of these, whole, by the value of its `Role`. The first that fits counts.
_WHOLE = {
    "sd": r"(?:sample |experimental |rel(?:ative)? )?(?:standard|std|st) ?dev(?:iation)?"
    r"(?: s| rel)?|s|cv|r?sd(?: value| rel)?"
    r"|standardabweichung|ecart type|desviacion (?:estandar|tipica)|desvio padrao",
    "n": r"n|n (?:obs|rep|meas|read)\w*|(?:number|no|nr) of (?:obs|rep|meas|read|determ)\w*"
    r"|replicates|sample size",
    "variance": r"var|variance|varianza?|sampling variance|дисперсия|方差|分散",
    "en": r"e ?n(?: (?:number|score|value))?",
    "other": r"no|nr|n \w+|number(?: of .*)?|count|index|item|symbol|simbolo|share|weight|z score"
    r"|[xyu] ?(?:x ?)?(?:ref|pt|k?crv)"
    r"|country|rmo|order|run|rep|repeat|replicate|trial"
    r"|year|jahr|annee|ano|год|序号|符号|記号|no п/п",
    "excluded": r"(?:is )?(?:exclu(?:ded?|sion|ir|ido|re)?|outlier|reject(?:ed)?|omit(?:ted)?"
    r"|ignored?|discard(?:ed)?|ausgeschlossen|ausreisser)(?: from .*)?\??",
    "lab": r"(?:participating |name of (?:the )?)?"
    r"(?:labs?|laborator(?:y|ies|io|ium)|laboratoire|labor"
    r"|nmis?(?:/di)?|institut(?:e|es|ion|o)?|participant(?:s|e|es)?|teilnehmer)"
    r"(?: ?(?:name|code|id|acronym|label|no|number|i))?"
    r"|(?:first )?authors?|study|experiment|collaboration|team|organi[sz]ation|publication",
    "source": rf"(?:{UNCERTAINTY} )?(?:sources?|components?|contributors?)"
    rf"(?: of {UNCERTAINTY}| name)?"
    r"|(?:input|influence) (?:quantity(?: x ?i)?|quantities|factor|parameter)"
    r"|effect|contributions? of",
    "label": r"name|quantity(?: x ?i)?|description|parameter",
    "point": r"(?:test |measurement |measuring |calibration )?"
    r"(?:points?|frequenc(?:y|ies|e|ia)|freq|frequenz"
    r"|level|punto|messpunkt)|measurand|nominal(?: \w+)?|частота|точка|频率|周波数|测量点|測定点",
    "setting": r"(?:test |applied |nominal )?(?:voltage|current|power factor|pf"
    r"|phase(?: angle)?|wavelength"
    r"|range|temperature|pressure|flow(?: rate)?|energy|nuclide|analyte|element|compound"
    r"|spannung|strom|tension|tensao|courant|corriente|corrente|напряжение|ток|电压|电流|電圧|電流)"
    r"(?: applied)?",
    "artefact": r"art[ei]facts?(?: id| name)?|(?:travell?ing|transfer) standard|device|loop"
    r"|serial(?: number| no)?|s/?n",
    "date": r"(?:\w+ ){0,3}(?:dates?|fecha|datum|дата)(?: \w+){0,4}|\w{0,4}(?:日期|日付|測定日)",
    "in_doe": r"in (?:the )?doe",
    "in_reference": r"(?:(?:used|included?|eligible) )?(?:in|for) (?:the )?"
    r"(?:reference|ref|kcrv|crv)(?: value)?"
    r"|included?\??|contribut(?:es|ing)(?: to \w+(?: value)?)?",
    "unit": r"(?:\w+ )?units?(?: of \w+)?|uom|unite|unidade?|einheit|единица(?: \w+)?|单位|単位",
    "remark": r"remarks?|notes?|comments?|status|bemerkung(?:en)?|примечани\w|备注|備考",
    "type": r"(?:evaluation |uncertainty )?type(?: of (?:evaluation|uncertainty)| a or b| a/b)?"
    r"|a/b|a or b"
    r"|typ|tipo|тип(?: \w+)?|类型|类别|评定(?:方法|类型)|タイプ",
    "distribution": r"(?:probability |prob |assumed )?(?:distribution|distr?|pdf)(?: type)?",
    "sensitivity": r"sens(?:itivity)?(?: coeff?(?:icient)?)?(?: c ?i?)?|c ?i?"
    r"|(?:c ?i? ?= ?)?[∂d] ?\w{1,3} ?/ ?[∂d] ?[xq] ?i?|∂ ?\w{1,3} ?/ ?∂ ?\w{1,3}(?: i)?"
    r"|(?:partial )?derivative",
    "contribution": rf"(?:standard )?(?:{UNCERTAINTY} )?contribution(?: to .*| u ?i ?y?)?"
    r"|u ?i y|c ?i? ?[x×]? ?u ?i?(?: x ?i?)?",
    "divisor": r"divisor|div|divider|diviseur|teiler|делитель|除数",
    "half_width": r"half ?width(?: a)?|semi ?range|limits?"
    r"|demi largeur|halbbreite|полуширина|半宽度?",
    "lower": rf"(?:(?:lower|min|minimum)(?: {_LIMIT})?|{_LIMIT} (?:lower|low|lo|min|minimum|lb)"
    r"|lcl)(?: ?9[059])?",
    "upper": rf"(?:(?:upper|max|maximum)(?: {_LIMIT})?|{_LIMIT} (?:upper|high|hi|max|maximum|ub)"
    r"|ucl)(?: ?9[059])?",
    "k": r"(?:coverage factor|k factor)(?: k)?|k ?[ip]?|sigma level|n ?sigma",
    "dof": r"(?:effective |eff )?(?:degrees? of freedom|dof|df|d o f|nu|[νv])"
    r"(?: ?(?:eff|i|[νv] ?\w*))?|n ?i|n ?eff",
    "type_a": _OF_TYPE.replace("#", "a") + "|" + _PART.replace("#", "stat|statistical|random"),
    "type_b": _OF_TYPE.replace("#", "b") + "|" + _PART.replace("#", "syst?|systematic"),
    "U": rf"{_OF_WHAT}(?:combined )?(?:expanded|exp) ?{_OF_WHAT}(?:{UNCERTAINTY})?{_OF_X}"
    rf"(?: ?u ?\w?)?|(?:{UNCERTAINTY}|u) exp(?:anded)?|u ?95"
    rf"|{UNCERTAINTY} (?:elargie|expandida)|erweiterte {UNCERTAINTY}",
    "u": rf"{_OF_WHAT}{_STANDARD}{_OF_WHAT}(?:{UNCERTAINTY}|u){_OF_X}(?: u ?\w?)?"
    r"|standard|se[mi]?|std ?err(?:or)?|e?sdo?m"
    r"|(?:experimental )?(?:sd|(?:standard|std|st) ?dev(?:iation)?) of (?:the )?mean"
    rf"|(?:{UNCERTAINTY}|u) (?:standard|std)|standard error(?: of (?:the )?mean)?"
    rf"|(?:incertitude type|{UNCERTAINTY} (?:estandar|tipica|padrao))(?: composee| combinada)?"
    r"|standard(?:mess)?unsicherheit",
    "uncertainty": rf"{_OF_WHAT}{UNCERTAINTY}{_OF_X}|±",
    "value": rf"{_OF_WHAT}(?:values?|results?|estimate|mean|reading|error|deviation|correction"
    r"|valore?|valeur|\w*wert|resultado|resultat|ergebnis|(?:ac[ /]dc )?(?:transfer )?difference"
    r"|degree of equivalence|doe)(?: [xydδε] ?i?)?|(?:[xydδ]|delta) ?(?:i|lab)?|measurement",
}
# Within other words, as in "uncorrected" and "function", the short form is none.
_U = UNCERTAINTY.replace("unc|", "(?<![fj])(?<!tr)unc(?![a-z])|", 1)
# A heading that holds one of these. The first that fits counts.
_WITHIN = {
    "other": r"variance|varianz|дисперси|方差|分散|share|percentage|\bindex\b|\^ ?2\b|squared"
    r"|(?:standard|std) dev|标准偏?差|標準偏差",
    "sensitivity": r"sensitiv|sensib|empfindlich|чувствительн|灵敏|靈敏|感度",
    "dof": r"freedom|liberte|libertad|liberdade|freiheit|свобод|自由度",
    "contribution": r"contribu(?:tion|cion|icao|to)|beitrag|вклад|贡献|寄与|不确定度分量",
    "U": rf"expanded|elargie|expandida|estesa|erweiterte|расширенн|扩展|擴展|拡張|\bexp {_U}",
    "k": r"coverage factor|elargissement|cobertura|copertura|erweiterungsfaktor"
    r"|охвата|包含因子|包含係数",
    "distribution": r"distri ?b|\bpdf\b|verteilung|распределени|分布|loi de",
    "source": rf"^(?:main |principal )?(?:{_U} )?"
    r"(?:sources?|components?|fuentes?|fontes?|composantes?|influence|input quantit|componentes?)\b"
    r"|quelle|einflussgro"
    r"|источник|составляющ|来源|來源|要因|输入量|входная",
    "type_a": rf"(?=.*{_U}).*(?:\b(?:type?|tipo|типу?а?) ?[aа]\b(?! or|/| ?\+)|a ?类|タイプ ?a)",
    "type_b": rf"(?=.*{_U}).*(?:\b(?:type?|tipo|типу?а?) ?[bв]\b|b ?类|タイプ ?b)",
    "type": r"\b(?:type|method)\b.*\ba\b.*\bb\b|method of evaluation",
    "u": rf"(?=.*{_U}).*(?:standard|\bstd\b|combined|estandar|tipica|padrao|\btype\b"
    r"|стандартн|суммарн|标准|標準)",
    "uncertainty": _U,
    "half_width": r"half ?width|semi ?(?:range|width|amplitud)|±|\blimits?\b|tolerance",
    "divisor": r"divisor|^(?:factor|facteur|fator|faktor)$",
    "lab": r"^(?:laborator|participant|lab i\b)|\blab$"
    r"|лаборатор|участник|институт|实验室|實驗室|試験所|研究所|機関|机构",
    "value": r"\b(?:values?|results?|estimates?|error|difference|deviation|correction"
    r"|displacement|reported|measured|valor)\b"
    r"|значени|результат|оценка|测量值|測定値|结果|結果|估计值|推定値|^[值値]$",
}
WHOLE = {Role(name): re.compile(unaccented(pattern)) for name, pattern in _WHOLE.items()}
WITHIN = {Role(name): re.compile(unaccented(pattern)) for name, pattern in _WITHIN.items()}
_SIDE = r"(?:[-+−]|plus|minus|upper|lower|up|down|high|low|hi|lo|pos\w*|neg\w*|left|right)"
_SIZE = rf"(?:u|{UNCERTAINTY}|err|error|e|sigma|σ|δ)"
# One side of an asymmetric uncertainty. Its signs count, so this sees a heading as it is written.
ONE_SIDED = re.compile(
    rf"{_SIZE}[ _(]*{_SIDE}\)?|{_SIDE}(?:[ _]+|(?<=[-+−])){_SIZE}|plus|minus", re.I
)
# The one place where case has a meaning.
SYMBOL = re.compile(
    rf"(?i:{_OF_WHAT}{UNCERTAINTY} |(?:reported|stated|claimed|rel|relative) )?"
    r"([uU]) ?(?i:c|c?[xydδε]? ?i?|lab|rel|r|value|result|mean)"
)
