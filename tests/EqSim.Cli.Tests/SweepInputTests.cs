namespace EqSim.Cli.Tests;

/// <summary>
/// No sweep mixes rows from before and after a change of something that its model's C code is made of, or reads.
/// </summary>
public sealed class SweepInputTests : ToolTest
{
    private const string Line = "sweep Sum.mo --vary k=1,2 --select y --workers 1 --state state -o -";
    private const string Code = """
        #include <stdio.h>
        #include "a header.h"
        double archived(void), shared(void);
        double total(double k) {
            double read = 0;
            FILE *file = fopen("data.txt", "r");
            if (fscanf(file, "%lf", &read) != 1) { read = -1; }
            fclose(file);
            file = fopen("log.txt", "a+");
            fputs("called\n", file);
            fclose(file);
            AFTERWARDS;
            return k * (FROM_HEADER + read + archived() + shared());
        }
        """;

    public SweepInputTests()
    {
        Files.Write(
            "Sum.mo",
            """
            model Sum
              impure function total
                input Real k;
                output Real y;
              external "C" annotation(Include = "#include \"total.c\"", IncludeDirectory = "c", Library = {"archived", "shared"},
                  LibraryDirectory = "lib");
              end total;
              parameter Real k = 1;
              discrete Real y(start = 0, fixed = true);
            algorithm
              when time > 0.5 then y := total(k); end when;
            end Sum;
            """
        );
        Files.Write("c/total.c", Code);
        Files.Write("c/a header.h", "#define FROM_HEADER 1\n#define AFTERWARDS\n");
        Files.Write("data.txt", "10");
        Files.Write("lib/archived.c", "double archived(void) { return 100; }");
        Files.Write("lib/needed.c", "double needed(void) { return 1000; }");
        Files.Write("lib/shared.c", "double needed(void); double shared(void) { return needed(); }");
    }

    [ToolchainFact]
    public void AStateIsRefusedWhileAnyOfThemDiffers()
    {
        BuildLibraries();
        Assert.Equal("k,y,status,message\n1,1111,ok,\n2,2222,ok,\n", Succeed(Line).Output);
        foreach (
            string name in (string[])
                ["c/total.c", "c/a header.h", "data.txt", "lib/libarchived.a", "lib/libshared.so", "lib/libneeded.so"]
        )
        {
            byte[] before = File.ReadAllBytes(Files.PathOf(name));
            File.AppendAllText(Files.PathOf(name), "\n");
            Outcome refused = Run(Line);
            Assert.Equal((name, 1), (name, refused.Status));
            Assert.Matches($"EQ7702.*{name}\n", refused.Error);
            File.WriteAllBytes(Files.PathOf(name), before);
        }

        Assert.Contains("Resuming: 2 of 2", Succeed(Line).Error);

        Shell("mkdir copy && cp -r Sum.mo c lib state copy && echo >> copy/c/total.c");
        Assert.Contains(
            "copy/c/total.c",
            Run(Line.Replace("Sum.mo", "copy/Sum.mo").Replace("--state ", "--state copy/")).Error
        );
    }

    [ToolchainFact]
    public void AChangeWhileItRunsStopsTheSweep()
    {
        BuildLibraries();
        Files.Write(
            "c/a header.h",
            "#define FROM_HEADER 1\n#define AFTERWARDS if (k == 1 && rename(\"next.txt\", \"data.txt\")) { }\n"
        );
        Files.Write("next.txt", "200");
        Outcome stopped = Run(Line);
        Assert.Equal((3, ""), (stopped.Status, stopped.Output));
        Assert.Matches("EQ5713.*data.txt", stopped.Error);
        Assert.Equal("k,y,status,message\n1,1301,ok,\n2,2602,ok,\n", Succeed(Line).Output);
    }

    [ToolchainFact]
    public void RunsWhoseCodeDidNotBuildAreMadeAgain()
    {
        BuildLibraries();
        Files.Write("c/total.c", "not C");
        Assert.Equal(3, Run(Line).Status);
        Files.Write("c/total.c", Code);
        Assert.Equal("k,y,status,message\n1,1111,ok,\n2,2222,ok,\n", Succeed(Line).Output);
    }

    private void BuildLibraries() =>
        Shell(
            """
            cd lib && cc -c -fPIC archived.c && ar rc libarchived.a archived.o && cc -shared -fPIC -o libneeded.so needed.c &&
            cc -shared -fPIC -o libshared.so shared.c -L. -lneeded '-Wl,-rpath,$ORIGIN'
            """
        );

    private void Shell(string line) =>
        Assert.Equal(new Outcome(0, "", ""), Workspace.Finish(Files.Start("sh", ["-c", line])));
}
