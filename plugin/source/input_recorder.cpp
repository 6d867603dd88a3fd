#include "plugin/source/input_recorder.h"

#include <clang/Basic/SourceManager.h>
#include <clang/Lex/HeaderSearchOptions.h>
#include <llvm/ADT/StringSet.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/VirtualFileSystem.h>

#include <map>

extern "C" {
#include "analysis/base/hash.h"
}

namespace capstate {

// By now Clang has opened the main file, and has dropped the include directories that do not exist.
InputRecorder *InputRecorder::install(CompilerInstance &compiler) {
    auto recorder = std::make_unique<InputRecorder>();
    FileManager &files = compiler.getFileManager();
    auto look_up = [&](StringRef spelled, bool is_file) {
        SmallString<256> path(spelled);
        files.FixupRelativePath(path);
        llvm::vfs::Status status;
        return !recorder->getStat(path, status, is_file, nullptr, files.getVirtualFileSystem());
    };
    for (const FrontendInputFile &input : compiler.getFrontendOpts().Inputs)
        if (input.isFile() && input.getFile() != "-")
            look_up(input.getFile(), true);
    const HeaderSearchOptions &search = compiler.getHeaderSearchOpts();
    for (const HeaderSearchOptions::Entry &entry : search.UserEntries) {
        bool is_in_sysroot =
            !entry.IgnoreSysRoot && search.Sysroot != "/" && llvm::sys::path::is_absolute(entry.Path);
        std::string path = is_in_sysroot ? search.Sysroot + entry.Path : entry.Path;
        if (!look_up(path, false) && llvm::sys::fs::is_regular_file(path))
            look_up(path, true); // a header map
    }
    InputRecorder *installed = recorder.get();
    files.setStatCache(std::move(recorder));
    return installed;
}

std::error_code InputRecorder::getStat(StringRef path, llvm::vfs::Status &status, bool is_file,
                                       std::unique_ptr<llvm::vfs::File> *opened,
                                       llvm::vfs::FileSystem &files) {
    std::error_code error = get(path, status, is_file, opened, nullptr, files);
    if (error)
        lookups.push_back({path.str(), is_file ? IR_INPUT_NO_FILE : IR_INPUT_NO_DIRECTORY, {}});
    else if (is_file)
        lookups.push_back({path.str(), IR_INPUT_FILE, status.getUniqueID()});
    else // findings are named by a folder's real path, and Clang searches a folder once under all its names
        lookups.push_back({path.str(), IR_INPUT_PLACE, {}});
    return error;
}

void InputRecorder::write(CompilerInstance &compiler, Buffer *list) const {
    const SourceManager &manager = compiler.getSourceManager();
    std::map<llvm::sys::fs::UniqueID, StringRef> contents;
    for (const auto &entry : llvm::make_range(manager.fileinfo_begin(), manager.fileinfo_end()))
        if (auto bytes = entry.second->getBufferDataIfLoaded(); bytes && entry.second->OrigEntry)
            contents[entry.second->OrigEntry->getUniqueID()] = *bytes;

    llvm::vfs::FileSystem &files = compiler.getFileManager().getVirtualFileSystem();
    llvm::ErrorOr<std::string> directory = files.getCurrentWorkingDirectory();
    llvm::StringSet<> seen;
    std::map<uint64_t, std::vector<std::string>> by_content;
    for (const Lookup &lookup : lookups) {
        bool is_absolute = !directory || StringRef(lookup.path).take_front() == "/";
        std::string path = is_absolute ? lookup.path : *directory + "/" + lookup.path;
        if (!seen.insert(static_cast<char>(lookup.kind) + path).second)
            continue;
        IrInput input{lookup.kind, 0, path.c_str()};
        auto content = lookup.kind == IR_INPUT_FILE ? contents.find(lookup.file) : contents.end();
        if (content != contents.end()) {
            input.hash = hash_bytes(0, content->second.data(), content->second.size());
        } else if (lookup.kind == IR_INPUT_FILE) { // found by __has_include, or read by other means
            if (auto read = files.getBufferForFile(path))
                input.hash = hash_bytes(0, (*read)->getBufferStart(), (*read)->getBufferSize());
        } else if (lookup.kind == IR_INPUT_PLACE) {
            input.hash = ir_inputs_place(input.path);
        }
        ir_inputs_add(list, input);
        if (lookup.kind == IR_INPUT_FILE)
            by_content[input.hash].push_back(path);
    }
    // To '#pragma once' it matters whether two files that read alike are one.
    for (const auto &[hash, paths] : by_content)
        for (size_t i = 0; paths.size() > 1 && i < paths.size(); i++)
            ir_inputs_add(list, {IR_INPUT_PLACE, ir_inputs_place(paths[i].c_str()), paths[i].c_str()});
}

} // namespace capstate
