"""Times reading and writing a mesh in each format, against remeshing it."""

from pathlib import Path
from tempfile import TemporaryDirectory

from programs import argument_parser, run
from tables import markdown, note

TETRAHEDRON = "Dimension 3 Vertices 4 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 Tetrahedra 1 1 2 3 4 1 End"


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--elements", type=int, default=3_000_000)
    arguments = parser.parse_args()
    program, elements = arguments.anisotet.program, arguments.elements

    with TemporaryDirectory() as name:
        start, mesh = Path(name, "start.mesh"), Path(name, "mesh.meshb")
        start.write_text(TETRAHEDRON)
        note("making the mesh")
        run([program, "remesh", start, "-o", mesh, "--elements", elements])
        note("remeshing it to a tenth more elements")
        out = Path(name, "out.meshb")
        whole = run([program, "remesh", mesh, "-o", out, "--elements", elements * 11 // 10])
        seconds = {}
        for extension in (".meshb", ".vtu", ".mesh", ".msh"):
            source = Path(name, f"in{extension}")
            run([program, "convert", mesh, source])
            seconds[extension] = run(
                [program, "convert", source, f"{name}/copy{extension}"]
            ).seconds

    remeshing = whole.seconds - seconds[".meshb"]
    rows = [[key, f"{value:.2f}", f"{value / remeshing:.1%}"] for key, value in seconds.items()]
    header = ["format", "seconds to read, check and write", f"of remeshing ({remeshing:.1f} s)"]
    print(markdown(header, rows))


if __name__ == "__main__":
    main()
