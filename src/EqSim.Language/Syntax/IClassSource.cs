namespace EqSim.Language.Syntax;

/// <summary>
/// Classes that are read when first asked for: the top-level ones, or those of one folder. Safe for use from several
/// threads.
/// </summary>
internal interface IClassSource
{
    /// <summary>
    /// Found without parsing where possible, in package order. At the top level these are the classes of the paths that
    /// were loaded by name; <see cref="Find"/> also reaches the libraries on the search path.
    /// </summary>
    IReadOnlyList<string> Names { get; }

    /// <summary>Always the same object for one name; null if there is no such class.</summary>
    /// <exception cref="Equations.EqSimException">Its file is unreadable or malformed.</exception>
    ClassSyntax? Find(string name);
}
