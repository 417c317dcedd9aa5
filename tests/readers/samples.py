"""One small file of each format, with made-up figures."""

import base64
import gzip
import zlib

import numpy as np

from pipeline import Channel, Scan, make_trace
from pipeline.inputs.method import Method
from pipeline.simulate.mzml import write_mzml

TIME = np.linspace(1, 2, 31)
SIGNAL = np.round(1000 * np.exp(-(((TIME - 1.5) / 0.08) ** 2))) + 5


def method(detection="msms", **analyte):
    ions = {"msms": ["150.1>91.1"], "ms": ["72"], "signal": []}[detection]
    head = {
        "name": "m",
        "rules": "ga-t-1900",
        "separation": "lc",
        "detection": detection,
        "unit": "x",
    }
    return Method.model_validate(
        head | {"analytes": [{"name": "a", "rt": 1.5, "ions": ions} | analyte]}
    )


def transition(q1=150.1, q3=91.1, gain=1, shift=0, polarity="positive", energy=None, label=None):
    label = label or f"{q1} {q3} {polarity} {energy} {shift}"
    return Channel(label, make_trace(TIME + shift, gain * SIGNAL), "mrm", q1, q3, polarity, energy)


def scans(**facts):
    mz = np.array([91.1, 119.1] if "precursor" in facts else [72.1, 223.1])
    return [
        Scan(t, mz, np.array([y, y / 2]), **facts)
        for t, y in zip(TIME.tolist(), SIGNAL, strict=True)
    ]


def mzml(path):
    write_mzml(path, [transition()])


def mzml_gzip(path):
    mzml(path)
    path.write_bytes(gzip.compress(path.read_bytes(), mtime=0))


def mzxml(path):
    body = ""
    for number, scan in enumerate(scans(), 1):
        pairs = np.column_stack([scan.mz, scan.intensity]).astype(">f4").tobytes()
        body += (
            f'<scan num="{number}" msLevel="1" peaksCount="2" centroided="1" '
            f'retentionTime="PT{60 * scan.time_min}S"><peaks precision="32" byteOrder="network" '
            f'compressionType="zlib">{base64.b64encode(zlib.compress(pairs)).decode()}</peaks></scan>'
        )
    path.write_text(f"<mzXML><msRun>{body}</msRun></mzXML>", encoding="utf-8")


def andi(path):
    from scipy.io import netcdf_file

    with netcdf_file(path, "w") as file:
        file.retention_unit = "Seconds"
        file.createDimension("point_number", len(TIME))
        file.createVariable("ordinate_values", "f", ("point_number",))[:] = SIGNAL
        file.createVariable("raw_data_retention", "f", ("point_number",))[:] = 60 * TIME


def text(head, line):
    def write(path):
        rows = "".join(line.format(t=t, s=60 * t, y=y) for t, y in zip(TIME, SIGNAL, strict=True))
        path.write_text(head + rows, encoding="utf-8")

    return write


RUNS = {
    "mzML": ("msms", mzml),
    "mzML, gzip": ("msms", mzml_gzip),
    "SRM spectra": ("msms", lambda p: write_mzml(p, scans=scans(precursor=150.1, selected=True))),
    "SIM spectra": ("ms", lambda p: write_mzml(p, scans=scans(selected=True))),
    "scans": ("ms", lambda p: write_mzml(p, scans=scans())),
    "mzXML": ("ms", mzxml),
    "ANDI": ("signal", andi),
    "CSV": ("signal", text("time (s),FID\n", "{s},{y}\n")),
    "CSV, transitions": ("msms", text("时间;150.1>91.1\n", "{t};{y}\n")),
    "LabSolutions": (
        "signal",
        text(
            "[Header]\nApplication Name\tLabSolutions\n\n[LC Chromatogram(Detector A-Ch1)]\n"
            "# of Points\t31\nIntensity Multiplier\t1\nR.Time (min)\tIntensity\n",
            "{t}\t{y}\n",
        ),
    ),
    "Chromeleon": (
        "signal",
        text(
            "File Path\tchrom://lab/run\nChannel\tUV_VIS_1\n\nChromatogram Data:\nTime (min)\tStep (s)\tValue (mAU)\n",
            "{t}\t2\t{y}\n",
        ),
    ),
}

# Each has the quantifier of "drug" in "case" at 4.01 min with area 900, and a qualifier of 360.
EXPORTS = {
    "toxpeak peak table": (
        "file,analyte,ion,rt_min,area,sn\ncase,drug,150>91,4.01,900,50\ncase,drug,150>119,4.01,360,20\n"
    ),
    "Agilent MassHunter": (
        "Sample,,drug Results,,Qualifier (150.0 -> 119.0) Results,\n"
        "Name,Data File,RT,Area,Area,Ratio\nCase 1,case.d,4.01,900,360,40\n"
    ),
    "Sciex MultiQuant/OS": (
        "Sample Name\tComponent Name\tMass Info\tRetention Time\tArea\n"
        "case\tdrug 1\t150.0 / 91.0\t4.01\t900\ncase\tdrug 2\t150.0 / 119.0\t4.01\t360\n"
    ),
    "Sciex Analyst": (
        "Peak Name: drug 1\nQ1/Q3 Masses: 150.00/91.00 Da\n\nFit\tLinear\n\n"
        "Sample Name\tAnalyte Peak Name\tAnalyte Peak Area (counts)\tAnalyte Retention Time (min)\n"
        "case\tdrug 1\t9.00e+002\t4.01\ncase\tdrug 2\t3.60e+002\t4.01\n"
    ),
    "Waters TargetLynx": (
        "Quantify Compound Summary Report \n\nPrinted Mon Jan 05 08:00:00 2026\n\nCompound 1:  drug\n\n"
        "\t#\tName\tRT\tArea\t1º Area\n1\t1\tcase\t4.01\t900\t360\n"
    ),
    "Shimadzu LabSolutions": (
        "[Header]\nData File Name\tC:\\data\\case.qgd\n\n[MS Quantitative Results]\n# of IDs\t1\n"
        "ID#\tName\tRet.Time\tArea\tRef.Ion1 m/z\tRef.Ion1 Area\n1\tdrug\t4.01\t900\t150.00>119.00\t360\n"
    ),
    "Skyline": (
        "Peptide,Replicate,Precursor Mz,Product Mz,Retention Time,Area\n"
        "drug,case,150,119,4.01,360\ndrug,case,150,91,4.01,900\n"
    ),
}
