using EqSim.Functions.Code;

namespace EqSim.CodeGen;

/// <summary>Gives a routine's variables the modeller's names, as far as C# allows.</summary>
internal sealed class LocalNames
{
    private const int LongestStem = 80;

    private readonly Dictionary<Variable, string> names = [];
    private readonly HashSet<string> taken = ["context", "arguments"];

    public string this[Variable variable]
    {
        get
        {
            if (!names.TryGetValue(variable, out string? name))
            {
                string stem = variable.Name.Length == 0 ? "t" : Stem(variable.Name);
                name = variable.Name.Length == 0 ? FormattableString.Invariant($"t{variable.Slot}") : stem;

                for (int attempt = 2; ResemblesSharedMember(name) || !taken.Add(name); attempt++)
                {
                    name = FormattableString.Invariant($"{stem}_{attempt}");
                }

                name = CSharpText.Identifier(name);
                names[variable] = name;
            }

            return name;
        }
    }

    /// <summary>The start of an identifier.</summary>
    public static string Stem(string name) =>
        CSharpText.Identifier(name.Length > LongestStem ? name.Substring(0, LongestStem) : name).TrimStart('@');

    private static bool ResemblesSharedMember(string name) =>
        name.TrimEnd('0', '1', '2', '3', '4', '5', '6', '7', '8', '9') is [.., '_', 'F' or 'C'];
}
