using System.Text;

namespace EqSim.Cli.Tests;

/// <summary>Every kind of file that the tool reads gives the same result however it was saved.</summary>
public sealed class SavedFileTests : ToolTest
{
    private const string Folder = "Größe été/";

    private static readonly Dictionary<string, string> Texts = new()
    {
        ["Plant/package.mo"] =
            "package Plant \"Behälter – €\"\n  constant String maker = \"Müller\nIzmir\";\nend Plant;\n",
        ["Plant/package.order"] = "Tank\n",
        ["Plant/Tank.mo"] = $$"""
            within Plant;
            model Tank // Größe
              parameter Real k = 1;
              parameter String owner = "";
              EqSim.Data.CsvSignal weather(file = "{{Folder}}weather.csv", timeColumn = "t", columns = {"T °C"});
              class Table
                extends ExternalObject;
                function constructor
                  input String file;
                  output Table table;
                protected
                  Real none[0, 2];
                  Integer columns[1] = {2};
                external "C" table = ModelicaStandardTables_CombiTable1D_init3(file, "tab", none, 0, 2, columns, 1, 1, 1, false, ";", 0);
                end constructor;
                function destructor input Table table; external "C" ModelicaStandardTables_CombiTable1D_close(table); end destructor;
              end Table;
              function at input Table table; input Real u; output Real y; external "C" y = ModelicaStandardTables_CombiTable1D_getValue(table, 1, u); end at;
              Table text = Table("{{Folder}}table.txt"), csv = Table("{{Folder}}table.csv");
              Real y = k + weather.y[1] + at(text, time) + at(csv, time) + (if owner + "\nIzmir" == maker then 1000 else 0);
            end Tank;
            """,
        ["values.txt"] = "// Größen\nk = 0.5\nowner = \"Müller\"\n",
        ["weather.csv"] = "t;T °C\n0;1,5\n1;2,25\n",
        ["table.txt"] = "#1\n# Größe\ndouble tab(2,2)\n0 1\n1 10.5\n",
        ["cases.csv"] = "k;owner\n1,5;Müller\n2,5;Meier\n",
        ["table.csv"] = "0;1\n1;100.5\n",
    };

    static SavedFileTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    [Theory]
    [InlineData("utf-8", false, "\n", "C")]
    [InlineData("utf-8", true, "\r\n", "de_DE.UTF-8")]
    [InlineData("utf-16", true, "\r\n", "tr_TR.UTF-8")]
    [InlineData("utf-16", false, "\r", "de_DE.ISO-8859-1")]
    [InlineData("utf-16BE", true, "\n", "C")]
    [InlineData("windows-1252", false, "\r\n", "tr_TR.UTF-8")]
    public void TheResultIsTheSame(string encodingName, bool hasMark, string lineEnd, string locale)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        foreach (var (name, text) in Texts)
        {
            File.WriteAllBytes(
                Files.Write(Folder + name, ""),
                [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.Replace("\n", lineEnd))]
            );
        }

        Outcome outcome = Workspace.Finish(
            Start(
                [
                    "simulate",
                    Folder + "Plant",
                    "--parameters",
                    Folder + "values.txt",
                    "--interval",
                    "0.5",
                    "--select",
                    "y",
                    "-o",
                    Folder + "résultat.csv",
                ],
                ("LC_ALL", locale)
            )
        );
        Assert.True(outcome.Status == 0, outcome.Error);
        Assert.Equal("time,y\n0,1004\n0.5,1058.875\n1,1113.75\n", Files.Read(Folder + "résultat.csv"));

        outcome = Workspace.Finish(
            Start(
                [
                    "sweep",
                    Folder + "Plant",
                    "--cases",
                    Folder + "cases.csv",
                    "--workers",
                    "1",
                    "--select",
                    "y",
                    "-o",
                    "-",
                ],
                ("LC_ALL", locale)
            )
        );
        Assert.Matches(@"\n.*1\.5,Müller,.*1114\.75.*\n.*2\.5,Meier,.*115\.75", outcome.Output + outcome.Error);
    }
}
