"""Which code page a text without a byte-order mark is in, where that can be told.

Almost any bytes decode as Windows-1252, and many as GB18030. So a reading counts only if it spells
what people write: words of one Western language each, or everyday Chinese characters.
"""

import re

_SAMPLE_WORDS, _TELLING = 5000, 14
_ALPHABETS = (
    *("äöüßé", "àâæçéèêëîïôœùûü", "áéíóúüñºª", "áâãàçéêíóôõúºª"),
    *("àèéìòù", "åäöé", "åæøé", "áéëíïóöúè"),
)
"""German, French, Spanish, Portuguese, Italian, Swedish and Finnish, Danish and Norwegian, Dutch."""
_WORDS_OF_ONE_LETTER = "àéèåøØºª"
_SIGNS = "\xa0\xadµ°±×÷·–—‘’´“…®™©§€‰«»•"
_SIGNS_OUTSIDE_WORDS = "²³¼½¾£¥„‚¿¡†”"
_FREQUENT = {
    "big5": "檢體樣品號編案件血液尿毛髮空白標準校正溶劑濃度稀釋倍數類型檔名稱備註陽陰性管制"
    "陳林黃張李王吳劉蔡楊許鄭謝郭洪曾邱廖賴周徐蘇葉莊呂江何蕭羅高明志文美玲雅婷怡君俊",
    "euc_kr": "혈액소변모발검체시료사건번호공표준용매농도희석배수파일유형비고양음성대조감정물분"
    "김이박최강윤장임한오서신권황안송전홍민지영현우진은철동길재미경다는의에을가하기로",
}
"""Common in a laboratory's sheet, in code pages whose bytes are often Chinese characters too."""
_ROWS = {
    "big5": (rb"[\xa1-\xc6].", rb"[\xc9-\xf9]."),
    "gb18030": (
        rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]|\xa6[\xa1-\xd8]|\xa8\x43",
        rb"[\xd8-\xf7][\xa1-\xfe]",
    ),
}
"""The codes of signs and everyday characters, and those of rarer ones."""
_SURNAMES = (
    "王李张刘陈杨黄赵吴周徐孙马朱胡郭何高林罗郑梁谢宋唐许韩冯邓曹彭曾肖田董袁潘于蒋蔡余杜叶程苏魏吕丁任沈"
    "姚卢姜崔钟谭陆汪范金石廖贾夏韦付方白邹孟熊秦邱江尹薛闫段雷侯龙史陶黎贺顾毛郝龚邵万钱严覃武戴莫孔向汤"
)
"""Given names are often of rare characters, so a name is known by its first."""


def code_page(data: bytes) -> str | None:
    """UTF-8, Windows-1252 or GB18030; None if the text is in none of them.

    >>> [code_page(t.encode(e)) for t, e in [("Müller", "cp1252"), ("检材", "gbk"), ("кровь", "cp1251")]]
    ['cp1252', 'gb18030', None]
    """
    if data.isascii():
        return "utf-8"
    if (text := _decoded(data, "utf-8")) is not None:
        # A short Chinese word may happen to be UTF-8, for letters that nobody writes alone.
        by_chance = not re.search("[^\x00-\x7f\u0250-\u02af\u0460-\u052f]", text)
        return "gb18030" if by_chance and _is_chinese(_words(data)) else "utf-8"
    words = _words(data)
    if _is_western(words) and _decoded(data, "cp1252"):
        return "cp1252"
    if _is_chinese(words) and _decoded(data, "gb18030"):
        return "gb18030"
    return "utf-8" if _is_mostly_utf8(data) else None  # its damage is then reported


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _words(data: bytes) -> bytes:
    """The different words that are not ASCII. No code page has these separators in a character."""
    words = dict.fromkeys(word for word in re.split(rb"[\x00-\x2f;]+", data) if not word.isascii())
    return b" ".join(list(words)[:_SAMPLE_WORDS])


def _is_mostly_utf8(data: bytes) -> bool:
    text = data[:200_000].decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    return len(re.findall(r"[^\x00-\x7f]", text)) - damaged >= max(3 * damaged, 3)


def _is_western(words: bytes) -> bool:
    text = words.decode("cp1252", "replace")
    parted = re.sub(f"[{_SIGNS}]|[{_SIGNS_OUTSIDE_WORDS}](?![^\\W\\d])|(?<!\\w)[„‚¿¡]", " ", text)
    in_a_row = re.search(r"(?<![A-Za-z\x80-\uffff])[^\x00-\x7f\xa0…—–]{2,}(?![A-Za-z])", text)
    return not in_a_row and all(map(_is_western_word, re.findall(r"[A-Za-z\x80-\uffff]+", parted)))


def _is_western_word(word: str) -> bool:
    if word.isascii() or word in _WORDS_OF_ONE_LETTER:
        return True
    accented = {letter for letter in word.lower() if not letter.isascii()}
    misspelt = re.search("[a-z][À-Þ]|[^\x00-\x7f]{4}|[ìòºª].|õ[^e]|œ[^iu]", word)
    return (
        not misspelt
        and bool(re.search("[A-Za-z]|^çà$", word))
        and any(accented <= set(alphabet) for alphabet in _ALPHABETS)
    )


def _is_chinese(words: bytes) -> bool:
    runs = re.findall(rb"[\x80-\xff]+", words)
    if max(map(len, runs)) > 3 and all(re.fullmatch(rb"[\xc0-\xff][\xdc-\xff]*", r) for r in runs):
        return False  # the words of an alphabet, as Cyrillic and Greek are
    hangul = set(re.findall("[^\x00-\x7f]", _decoded(words, "euc_kr") or ""))
    if len(hangul) >= _TELLING and all("가" <= letter <= "힣" for letter in hangul):
        return False  # Korean fills only half of the rows that everyday Chinese does
    for encoding, frequent in _FREQUENT.items():
        letters = re.findall(r"[^\x00-\x7f]", _decoded(words, encoding) or "")
        if len(letters) > 1 and 3 * sum(letter in frequent for letter in letters) >= 2 * len(
            letters
        ):
            return False
    text = _decoded(words, "gb18030") or ""
    text = re.sub(rf"(?<![^\x00-\x7f])[{_SURNAMES}][一-龥]{{1,2}}(?![^\x00-\x7f])", "姓名", text)
    share = _everyday_share(text, "gb18030")
    return share > 0.5 and share >= _everyday_share(_decoded(words, "big5") or "", "big5")


def _everyday_share(text: str, encoding: str) -> float:
    """Both code pages list their signs and everyday characters apart; rarer ones count for less."""
    text = re.sub(r"(?<=[A-Za-z])[^\x00-\x7fμ](?=[a-z])", "\ufffd", text)
    codes = [letter.encode(encoding, "ignore") for letter in text if not letter.isascii()]
    everyday, rare = _ROWS[encoding]
    weights = [
        1.0 if re.fullmatch(everyday, code) else 0.5 if re.fullmatch(rare, code) else 0.25
        for code in codes
    ]
    return sum(weights) / max(len(weights), 1)
