#include "libsmpi/sample/sample.h"

#include "libsmpi/job/job.h"
#include "libsmpi/sample/file.h"
#include "libsmpi/sample/targets.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const struct sample_request *asked;

/* Ranks may change the directory, and a long run must not find out at its end that it cannot write. */
static bool settle_save_path(struct sample_request *request)
{
    if (!job.config.simulate_computation)
        return diag_error(NO_PLACE, "-save-samples has nothing to save, since computation is not timed; remove "
                                    "smpi/simulate-computation:no");
    const char *path = request->save_path;
    char *copy = xstrdup(path);
    struct stat status;
    bool is_folder = !*path || (stat(path, &status) == 0 && S_ISDIR(status.st_mode));
    int failure = is_folder ? EISDIR : access(dirname(copy), W_OK) == 0 ? 0 : errno;
    free(copy);
    if (failure)
        return diag_error((struct place){path, 0},
                          "cannot save samples there (%s); name a file in a folder that you can write",
                          strerror(failure));
    char *folder = *path == '/' ? NULL : getcwd(NULL, 0);
    if (folder)
        request->save_path = xformat("%s/%s", folder, path);
    free(folder);
    return true;
}

bool sample_prepare(struct sample_request *request, size_t ranks)
{
    asked = request;
    struct option_texts saved = {0};
    if (request->load_path && !sample_file_read(request->load_path, &saved, ranks))
        return false;
    if (request->functions.list.count == 0)
        request->functions = saved;
    if (request->save_path && !sample_is_in_use())
        return diag_error(NO_PLACE, "-save-samples has nothing to save; name the functions with -sample");
    return (!request->save_path || settle_save_path(request)) &&
           (request->functions.list.count == 0 || targets_install(&request->functions));
}

bool sample_is_tied_to_program(void)
{
    return asked->functions.list.count > 0;
}

bool sample_is_in_use(void)
{
    return sample_is_tied_to_program() || program_imports("smpi_sample_*");
}

bool sample_save(void)
{
    return !asked->save_path || sample_file_write(asked->save_path, &asked->functions);
}
