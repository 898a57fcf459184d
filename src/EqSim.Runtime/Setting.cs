using System.Text;
using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>A value given for a parameter or an input.</summary>
/// <param name="Location">Where a parameter file says so; null if it comes from elsewhere.</param>
public sealed record Setting(string Name, string Value, SourceLocation? Location = null)
{
    private static readonly string[] Attributes =
    [
        "start",
        "fixed",
        "min",
        "max",
        "nominal",
        "unit",
        "displayUnit",
        "quantity",
        "stateSelect",
        "unbounded",
    ];

    /// <summary>Whether a string in quotes has more after it, as in <c>"a" + "b"</c>.</summary>
    internal bool IsTextExpression
    {
        get
        {
            int end = 1;
            while (end < Value.Length && Value[end] != '"')
            {
                end += Value[end] == '\\' ? 2 : 1;
            }

            return Value.StartsWith('"') && end < Value.Length - 1;
        }
    }

    /// <summary>Splits NAME=VALUE; null if either is missing.</summary>
    public static Setting? TryParse(string text)
    {
        bool isQuoted = false;
        for (int i = 0; i < text.Length; i++)
        {
            isQuoted ^= text[i] == '\'';
            if (text[i] == '=' && !isQuoted)
            {
                string name = text[..i].Trim();
                string value = text[(i + 1)..].Trim();
                return name.Length > 0 && value.Length > 0
                    ? new Setting(VariableSelection.Normalized(name), value)
                    : null;
            }
        }

        return null;
    }

    /// <summary>Whether the plan takes it as it is. If not, it needs another translation.</summary>
    public bool FitsAtRunTime(ModelPlan plan) =>
        VariableSelection.TryFind(plan, Name) is { Traits.Settability: Settability.Settable } variable
        && (
            variable.Traits.Variability != Variability.Parameter
            || (
                variable.Traits.Type == ScalarType.String
                    ? !IsTextExpression
                    : ValueText.TryParse(variable, Value) is not null
            )
        );

    /// <summary>
    /// Those of the settings that do not fit, or with which translation would choose other states or other start
    /// values.
    /// </summary>
    public static List<Setting> Unfit(IReadOnlyList<Setting> settings, ModelPlan plan)
    {
        List<Setting> unfit =
        [
            .. settings.Where(setting => !setting.FitsAtRunTime(plan) || setting.ChangesChoice(plan)),
        ];
        if (unfit.Count > 0 || settings.Count == 0 || plan.Regularity.Matrices.Length == 0)
        {
            return unfit;
        }

        var program = new ModelProgram(plan, []);
        var instance = new ModelInstance(program, new SimulationOptions());
        List<Setting> numbers = [];
        foreach (Setting setting in settings)
        {
            PlanVariable variable = VariableSelection.TryFind(program.Plan, setting.Name)!.Value;
            if (variable.Traits is { Variability: Variability.Parameter, Type: not ScalarType.String })
            {
                instance.Variables.SetStart(variable, ValueText.TryParse(variable, setting.Value)!.Value);
                numbers.Add(setting);
            }
        }

        return instance.FindSingularStorage() is null ? [] : numbers;
    }

    public void ApplyTo(Simulation simulation)
    {
        try
        {
            simulation.Set(Name, Value is ['"', .. var inner, '"'] ? Unescaped(inner) : Value);
        }
        catch (EqSimException failure)
        {
            throw Blamed(failure);
        }
    }

    /// <summary>Points an error at the line of the parameter file, which makes it the file's fault.</summary>
    public EqSimException Blamed(EqSimException failure) =>
        Location is null
            ? failure
            : new EqSimException(failure.Error with { Code = ToolCodes.BadParameterFile, Location = Location });

    /// <summary>
    /// The arrays and records that it sets a part of. A value for one of those leaves attributes as they are.
    /// </summary>
    internal IEnumerable<string> Wholes() =>
        Attributes.Contains(Name[(Name.LastIndexOf('.') + 1)..])
            ? []
            : Enumerable.Range(0, Name.Length).Where(end => Name[end] is '.' or '[').Select(end => Name[..end]);

    /// <summary>Whether a value for that name takes the place of this one.</summary>
    internal bool IsCoveredBy(string name) => Name == name || Wholes().Contains(name);

    private bool ChangesChoice(ModelPlan plan) =>
        VariableSelection.TryFind(plan, Name) is { } variable
        && variable.Traits.Retranslation switch
        {
            Retranslation.WhenZero => ValueText.TryParse(variable, Value) == 0,
            var other => other == Retranslation.Always,
        };

    private static string Unescaped(string text)
    {
        const string Letters = "abfnrtv";
        const string Controls = "\a\b\f\n\r\t\v";
        var plain = new StringBuilder();
        for (int i = 0; i < text.Length; i++)
        {
            bool isEscape = text[i] == '\\' && i + 1 < text.Length && (Letters + "\\\"'?").Contains(text[i + 1]);
            i += isEscape ? 1 : 0;
            plain.Append(isEscape && Letters.IndexOf(text[i]) is >= 0 and var letter ? Controls[letter] : text[i]);
        }

        return plain.ToString();
    }
}
