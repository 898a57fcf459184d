using System.Globalization;
using System.Text.RegularExpressions;
using EqSim.Equations;

namespace EqSim.Language.Instances;

/// <summary>Finds the names of single elements of an array that is kept whole.</summary>
internal static class ElementNames
{
    /// <summary>
    /// Those of some names that an <see cref="IndexedText"/> has at a point of a box, each with its point.
    /// </summary>
    public static (string Name, int[] Point)[] Among(IEnumerable<string> names, string indexedName, IndexBox box)
    {
        if (!IndexedText.HasHoles(indexedName))
        {
            return [];
        }

        string[] stretches = IndexedText.Parse(indexedName).Stretches;
        string pattern = "^" + string.Join("([1-9][0-9]{0,8})", stretches.Select(Regex.Escape)) + @"\z";
        return
        [
            .. from name in names
            where name.StartsWith(stretches[0], StringComparison.Ordinal)
            let match = Regex.Match(name, pattern)
            where match.Success
            let point = match
                .Groups.Cast<Group>()
                .Skip(1)
                .Select(number => int.Parse(number.Value, CultureInfo.InvariantCulture))
                .ToArray()
            where box.Contains(point)
            select (name, point),
        ];
    }
}
