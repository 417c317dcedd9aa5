"""The language of the command line: how it is chosen, and that no locale gets in its way."""

import ctypes
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
import yaml

from flows import cli
from flows.cli import COMMANDS, console
from pipeline.trends.cases import find_case
from pipeline.trends.update import update_trends
from tests.bench import controls, read_table, row, sample
from tests.messages.chinese import english_in
from tests.processes import TOXPEAK, environment, tables
from tests.trends import histories

CHOOSERS = ("TOXPEAK_LANG", "TOXPEAK_TABLE_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")


@pytest.fixture
def command(monkeypatch, capsys):
    """Run the command in this process, on a system that has chosen no language."""
    monkeypatch.setattr(os, "environ", {k: v for k, v in os.environ.items() if k not in CHOOSERS})
    monkeypatch.setattr(console, "_language", "en")
    for tuning in ("tune_memory", "skip_last_collection"):
        monkeypatch.setattr(cli, tuning, lambda: None)

    def run(*arguments, **env):
        os.environ.update(env)
        with pytest.raises(SystemExit) as stopped:
            cli.main(list(map(str, arguments)))
        return stopped.value.code, "".join(capsys.readouterr())

    return run


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has a language of its own")
@pytest.mark.parametrize(
    ("arguments", "env", "chinese"),
    [
        ("verify", {}, False),
        ("verify --lang zh", {"TOXPEAK_LANG": "en"}, True),
        ("verify --lang=ZH", {}, True),
        ("--lang zh verify", {}, True),
        ("verify --lang en", {"TOXPEAK_LANG": "zh", "LANG": "zh_CN.UTF-8"}, False),
        ("verify", {"TOXPEAK_LANG": "zh-CN", "LANG": "en_US.UTF-8"}, True),
        ("verify", {"TOXPEAK_LANG": "en", "LANG": "zh_CN.UTF-8"}, False),
        ("verify", {"LANG": "zh_CN.GBK"}, True),
        ("verify", {"LANG": "zh_CN.UTF-8", "LC_ALL": "C"}, False),
        ("verify", {"LANG": "en_US.UTF-8", "LANGUAGE": "zh_CN:en"}, True),
        ("verify", {"LANG": "de_DE.UTF-8"}, False),
    ],
)
def test_the_flag_goes_before_the_setting_and_that_before_the_system(
    command, arguments, env, chinese
):
    status, said = command(*arguments.split(), **env)
    assert (status, "缺少参数" in said, "Missing argument" in said) == (2, chinese, not chinese)


@pytest.mark.parametrize(("identifier", "lang"), [(0x0804, "zh"), (0x0C04, "zh"), (0x0409, "en")])
def test_windows_is_asked_for_its_display_language(command, monkeypatch, identifier, lang):
    kernel = SimpleNamespace(GetUserDefaultUILanguage=lambda: identifier)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        cli.locale.settle_language([])
    assert console.language() == lang


def test_a_wrong_setting_is_refused(command):
    status, said = command("verify", "x", TOXPEAK_LANG="chinese")
    assert (status, 'TOXPEAK_LANG is "chinese"' in said) == (2, True)


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_all_help_is_in_one_language(command, name):
    status, said = command(*name.split(), "--help", "--lang", "zh")
    assert (status, said[:3], english_in(said)) == (0, "用法：", [])
    assert "--lang" in said
    status, said = command(*name.split(), "--help", "--lang", "en")
    assert (status, "--lang" in said, "用法" in said) == (0, True, False)
    assert "<bool>" not in said


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("--lang zh", "缺少命令"),
        ("rnu", "是否应为“run”？"),
        ("run", "缺少参数 BATCH"),
        ("run a b", "多余的参数：b"),
        ("run a --outt b", "是否应为“--out”？"),
        ("run a --direct=1", "不能带值"),
        ("run a --out", "需要给出值"),
        ("new-study a --low x", "请输入数字"),
        ("new-study a --purpose x", "screening、qualitative"),
        ("review a --port 70000", "最大为 65535"),
        ("run missing --direct", "missing："),
    ],
)
def test_usage_errors_are_in_chinese(command, arguments, said):
    status, output = command(*arguments.split(), TOXPEAK_LANG="zh")
    assert (status, said in output, english_in(output)) == (2, True, [])


def test_an_error_of_the_system_is_in_chinese(command, tmp_path):
    (tmp_path / "文件").touch()
    status, said = command("new-study", tmp_path / "文件" / "a", "--lang", "zh")
    assert (status, "请确认该位置可以访问" in said, english_in(said)) == (2, True, [])


def test_a_chinese_system_changes_the_console_and_the_reports_but_no_table(command, bench):
    peaks = bench.write_with_peaks([*controls(), sample(900, 360)])

    def run(name, *more, **env):
        out = bench.folder.parent / name
        said = command(
            "run", bench.folder, "--peaks", peaks, "--out", out, "--direct", *more, **env
        )
        return out, said[1]

    english, _ = run("english", "--lang", "en")
    asked, _ = run("asked", "--lang", "zh")
    system, said = run("system", LANG="zh_CN.UTF-8")
    assert ("共进样 5 针：检出 1 项" in said, english_in(said)) == (True, [])
    assert 'lang="zh' in (system / "report.html").read_text(encoding="utf-8")
    assert tables(system) == tables(english)
    assert "检出" in read_table(asked / "results.csv")[0]["statement"]


def test_a_vendor_tables_warning_is_chinese_in_a_chinese_report(command, bench):
    peaks = bench.write_with_peaks(
        [*controls(), sample(900, 360), row("lost", "sample", unreadable=True)]
    )
    out = bench.folder.parent / "out"
    _, said = command(
        "run", bench.folder, "--peaks", peaks, "--out", out, "--direct", "--lang", "zh"
    )
    assert ("table.csv" in said, english_in(said)) == (True, [])
    assert "has no rows" not in (out / "report.html").read_text(encoding="utf-8")


def test_inspects_table_is_chinese_and_its_columns_line_up(command, bench):
    peaks = bench.write_with_peaks([sample(900, 360, file="检材甲"), sample(900, 360, file="b")])
    title, _, heads, *rows = command("inspect", peaks, "--lang", "zh")[1].splitlines()
    assert (title, heads.split()[:3]) == ("table.csv：toxpeak 峰表", ["数据文件", "化合物", "离子"])
    starts = {len(line.split("drug")[0].encode("gbk")) for line in rows if " drug " in line}
    assert starts == {len("数据文件  ".encode("gbk"))}
    assert command("inspect", peaks, "--lang", "en")[1].splitlines()[2].split()[0] == "file"


@pytest.mark.parametrize(
    ("key", "said"),
    [
        ({"detection": "LC-MS"}, "detection：无法识别“LC-MS”。"),
        ({"identification": {"min_ions": "二"}}, "应为整数（现为“二”）"),
        ({"peak_table": {"columns": {"面积": "A"}}}, "columns，面积：无法识别“面积”。"),
    ],
)
def test_a_fault_in_the_method_is_quoted_as_it_was_typed(command, bench, key, said):
    peaks = bench.write_with_peaks([*controls(), sample(900, 360)])
    method = bench.folder / "method.yaml"
    method.write_text(yaml.safe_dump(yaml.safe_load(method.read_bytes()) | key))
    assert said in command("run", bench.folder, "--peaks", peaks, "--direct", "--lang", "zh")[1]


def test_the_trends_call_an_analyte_by_its_chinese_name(command, tmp_path):
    root = histories.run(tmp_path / "results/b", 0, histories.qc(None), analyte={"name_zh": "某药"})
    assert "失控：某药，" in command("trends", root.parent, "--direct", "--lang", "zh")[1]
    assert "某药：" in command("trends", root.parent, "--case", "S0", "--lang", "zh")[1]
    assert "drug: " in command("trends", root.parent, "--case", "S0", "--lang", "en")[1]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has names that are not UTF-8")
def test_the_trends_can_be_kept_in_a_folder_named_in_gbk(tmp_path):
    out = tmp_path / os.fsdecode("趋势".encode("gbk"))
    for day in (0, 1):
        histories.run(tmp_path / f"results/b{day}", day, histories.qc(50))
        update_trends(tmp_path / "results", out)
    assert list(find_case(out, "S")["sample"]) == ["S0", "S1"]


def test_english_does_not_read_the_catalogue():
    program = (
        "import flows.cli, pipeline.messages as m\n"
        "try: flows.cli.main(['verify', 'missing', '--lang', 'en'])\n"
        "except SystemExit: print(m.chinese_templates.cache_info().misses)"
    )
    done = subprocess.run([sys.executable, "-c", program], env=environment(), capture_output=True)
    assert done.stdout.strip() == b"0"


ASCII = {"LC_ALL": "POSIX", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.mark.parametrize(
    ("env", "lang", "encoding", "shown"),
    [
        (ASCII, "zh", "utf-8", "检材𠮷一"),
        ({"PYTHONIOENCODING": "gbk"}, "zh", "gbk", r"检材\U00020bb7一"),
        ({"PYTHONIOENCODING": "cp1252"}, "zh", "utf-8", "检材𠮷一"),
        ({"PYTHONIOENCODING": "cp1252"}, "en", "cp1252", r"\u68c0\u6750"),
    ],
)
def test_chinese_names_in_any_locale(bench, tmp_path, env, lang, encoding, shown):
    rows = [*controls(), sample(900, 360, file="检材𠮷一", sample="检材𠮷一", standard=None)]
    peaks, out = bench.write_with_peaks(rows), tmp_path / "结果"
    arguments = ["run", bench.folder, "--peaks", peaks, "--out", out, "--direct", "--lang", lang]
    done = subprocess.run([*TOXPEAK, *arguments], env=environment(**env), capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert shown in done.stdout.decode(encoding)
    assert read_table(out / "results.csv")[0]["sample"] == "检材𠮷一"
    assert [path for path in (out / "cases").iterdir() if "检材" in path.name]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has names that are not text")
def test_a_folder_named_in_gbk_on_a_utf_8_system_is_refused_with_its_cure(command, bench, tmp_path):
    peaks = bench.write_with_peaks([*controls(), sample(900, 360)]).name
    batch = bench.folder.rename(tmp_path / os.fsdecode("批次一".encode("gbk")))
    status, said = command(
        "run", batch, "--peaks", batch / peaks, "--out", tmp_path / "out", "--direct"
    )
    assert (status, "Rename the file" in said) == (2, True)
    assert not (tmp_path / "out" / "results.csv").exists()
