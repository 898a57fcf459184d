using System.Globalization;

namespace EqSim.Runtime;

/// <summary>Numbers as messages show them.</summary>
internal static class Text
{
    public static string Of(double value) => value.ToString("G9", CultureInfo.InvariantCulture).Replace('E', 'e');
}
