using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Live;

/// <summary>Finds the external objects whose constructors read a parameter, directly or through others.</summary>
internal static partial class ObjectSources
{
    /// <summary>Tells of a variable's name whether it is such an object.</summary>
    public static Predicate<string> MadeFrom(FlatModel flat, string parameter)
    {
        var finder = new VariableFinder();
        Dictionary<int, bool> answers = [];
        bool Follows(int index)
        {
            FlatVariable variable = flat.Variables[index];
            if (answers.TryAdd(index, false))
            {
                answers[index] =
                    StandsFor(variable, parameter)
                    || (variable.Binding is { } binding && finder.All(binding).ToArray().Any(Follows));
            }

            return answers[index];
        }

        FlatVariable[] objects =
        [
            .. flat.Variables.Where((variable, index) => variable.Type == ScalarType.ExternalObject && Follows(index)),
        ];
        return name =>
            objects.Any(variable =>
                StandsFor(variable, name) && (variable.Domain.IsPoint || AreOfOneElement(name, parameter))
            );
    }

    private static bool StandsFor(FlatVariable variable, string name) =>
        variable.Domain.IsPoint
            ? variable.Name == name
            : WithoutSubscripts(IndexedText.Show(variable.Name)) == WithoutSubscripts(name);

    // A parameter of one member is nothing to the objects of the others.
    private static bool AreOfOneElement(string first, string second) =>
        first
            .Split('.')
            .Zip(second.Split('.'))
            .TakeWhile(parts => WithoutSubscripts(parts.First) == WithoutSubscripts(parts.Second))
            .All(parts => parts.First == parts.Second);

    private static string WithoutSubscripts(string name) => Subscripts().Replace(name, "");

    [GeneratedRegex(@"\[[^\]]*\]")]
    private static partial Regex Subscripts();
}
