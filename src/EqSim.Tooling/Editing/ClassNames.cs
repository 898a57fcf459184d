using EqSim.Equations;
using EqSim.Language;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Tooling.Editing;

/// <summary>Names a class from within another.</summary>
internal static class ClassNames
{
    /// <summary>The shortest end of its full name that finds it; the global name if all are hidden.</summary>
    public static string Shortest(ClassNode type, ClassNode scope)
    {
        string[] parts = [.. ModelCatalog.Split(type.FullName)];
        return Enumerable
            .Range(1, parts.Length)
            .Select(count => new NameSyntax(parts[^count..], IsGlobal: false, default))
            .FirstOrDefault(Finds)
            ?.ToString()
            ?? "." + type.FullName;

        bool Finds(NameSyntax name)
        {
            try
            {
                return Lookup.First(name.Parts[0], isGlobal: false, scope, default, out _) is ClassMember
                    && Lookup.Class(name, scope).Syntax.Span == type.Syntax.Span;
            }
            catch (EqSimException)
            {
                return false;
            }
        }
    }
}
