"""A code page is detected or refused, and never garbled."""

import pytest

from pipeline import InputError
from pipeline.files.decode import decode

READ = {
    "gbk": "王玥;陈珺;—;–;Δ9-THC;"
    "检材;无;血;王喆;咪达唑仑;吗啡;5 μg/mL;4℃;A型;（1）;毒字12号;张三;李四;心血;空白;尿液;稀释倍率",
    "cp1252": "Müller;Größe;François Peña;5 µg/mL ± 2;4 °C;São João;Øre;città;contrôle à 20 €;10 m³;„Probe“;n°5",
}
REFUSED = {
    "big5": "血液;檢體編號;陳大文;空白;毛髮;案件一;尿液",
    "shift_jis": "血液;検体番号;ブランク;山田太郎;尿",
    "euc_kr": "혈액;검체 번호;김민수;소변;사건1",
    "cp1251": "кровь;Моча;Иванов;А-1;№5;проба 12;КРОВЬ",
    "cp1250": "Dvořák;Łódź;próbka ślepa;Černý;Wałęsa;Erdős",
    "cp1253": "αίμα;Δείγμα",
    "cp1254": "Şahin;Yılmaz;Doğan",
    "cp874": "เลือด",
    "mac_roman": "Müller;José",
    "cp850": "Müller;Größe",
}


def cases(texts):
    return [(encoding, word) for encoding, words in texts.items() for word in words.split(";")]


def sheet(word):
    return f"file,type,sample\na,sample,{word}\n"


@pytest.mark.parametrize(("encoding", "word"), cases(READ))
def test_a_code_page_that_is_read(encoding, word):
    assert decode(sheet(word).encode(encoding), "sheet") == sheet(word)


@pytest.mark.parametrize(("encoding", "word"), cases(REFUSED))
def test_another_code_page_is_refused(encoding, word):
    with pytest.raises(InputError, match=r"sheet, line 2: its encoding.*UTF-8"):
        decode(sheet(word).encode(encoding), "sheet")


def test_an_instruments_file_keeps_its_numbers_and_shows_what_was_lost():
    text = decode("Иванов\t1.5\n".encode("cp1251"), "export", strict=False)
    assert text == "\ufffd" * 6 + "\t1.5\n"
